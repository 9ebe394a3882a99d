// Starts a server on loopback, loads it for a few seconds, and prints what each kind of tenant got.
// Usage: node examples/tenants/load.js [SECONDS] [SERVER.js] [ARGUMENTS...]
import { spawn } from "node:child_process";
import { once } from "node:events";
import { Agent, get } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { behaviourOf, TENANTS } from "./service.js";

const CLIENTS = 16;
/** Each hostile tenant calls again this long after its last call failed. */
const HOSTILE_PAUSE_MS = 2000;

const [seconds = 10, file = fileURLToPath(new URL("server.js", import.meta.url)), ...rest] =
  process.argv.slice(2);
const server = spawn(process.execPath, [file, "0", ...rest], { stdio: ["ignore", "pipe", "inherit"] });
process.on("exit", () => server.kill());
const address = /http:\S+/.exec((await once(server.stdout, "data"))[0])[0];
const agent = new Agent({ keepAlive: true });
const ask = (tenant) =>
  new Promise((resolve, reject) =>
    get(`${address}/${tenant}?item=bone`, { agent }, (response) => resolve(text(response))).on(
      "error",
      reject,
    ),
  ).then(JSON.parse);

const all = Array.from({ length: TENANTS }, (_, tenant) => tenant);
const innocents = all.filter((tenant) => behaviourOf(tenant) === "innocent");
const totals = all.map((tenant) =>
  Array.from({ length: 1000 }, (_, i) => ((tenant + 4) * i) % 7).reduce((a, b) => a + b),
);
const latencies = [];
const outcomes = {};
const start = performance.now();

async function call(tenant) {
  const began = performance.now();
  const { error, total } = await ask(tenant);
  const outcome = `${behaviourOf(tenant)}: ${error ?? (total === totals[tenant] ? "ok" : "wrong")}`;
  outcomes[outcome] = (outcomes[outcome] ?? 0) + 1;
  return performance.now() - began;
}

const isOn = () => performance.now() - start < 1000 * seconds;
await Promise.all([
  ...Array.from({ length: CLIENTS }, async (_, client) => {
    // No two clients share a tenant, so none is turned away for having too many calls.
    const own = innocents.filter((_, i) => i % CLIENTS === client);
    for (let i = 0; isOn(); i++) latencies.push(await call(own[i % own.length]));
  }),
  ...all
    .filter((tenant) => !innocents.includes(tenant))
    .map(async (tenant) => {
      while (isOn()) await call(tenant).then(() => sleep(HOSTILE_PAUSE_MS));
    }),
]);

latencies.sort((a, b) => a - b);
const percentile = (share) => Number(latencies[Math.floor(share * (latencies.length - 1))].toFixed(1));
const perSecond = Math.round(latencies.length / seconds);
console.log(
  JSON.stringify({ perSecond, medianMs: percentile(0.5), p99Ms: percentile(0.99), outcomes }, null, 2),
);
process.exit(outcomes["innocent: ok"] === latencies.length ? 0 : 1);
