// The part of the server that does not depend on the engine.
import { createServer } from "node:http";

export const TENANTS = 100;
export const LIMITS = { cpuMs: Number(process.env.CPU_MS ?? 200), timeoutMs: 4000, maxMemoryMb: 8 };
/** So that no tenant can take all the pool's places. */
const MAX_CALLS_EACH = 4;

/** Three tenants loop, three hoard memory and three stall. */
export const behaviourOf = (tenant) => (tenant < 9 ? ["loops", "hoards", "stalls"][tenant % 3] : "innocent");

/** Stands for a database. */
export const priceOf = (tenant, item) =>
  new Promise((resolve) => setImmediate(resolve, tenant + item.length));

export function serve(port, handle) {
  const inProgress = new Array(TENANTS).fill(0);
  const server = createServer(async (request, response) => {
    const reply = (status, body) =>
      response.writeHead(status, { "content-type": "application/json" }).end(JSON.stringify(body));
    const [, number, query] = /^\/(\d+)(?:\?(.*))?$/.exec(request.url) ?? [];
    const tenant = Number(number);
    if (!(tenant < TENANTS)) return reply(404, { error: "No such tenant" });
    if (inProgress[tenant] >= MAX_CALLS_EACH) return reply(429, { error: "Too many calls at once" });
    inProgress[tenant]++;
    try {
      const body = JSON.stringify(await handle(tenant, new URLSearchParams(query).get("item") ?? ""));
      response.writeHead(200, { "content-type": "application/json" }).end(body);
    } catch (error) {
      reply(error.kind === "OVERLOADED" ? 503 : 500, { error: error.message });
    } finally {
      inProgress[tenant]--;
    }
  });
  server.listen(port, "127.0.0.1", () =>
    console.log(`Listening on http://127.0.0.1:${server.address().port}`),
  );
}
