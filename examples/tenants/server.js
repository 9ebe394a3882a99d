// Serves 100 strangers' scripts, some of them hostile, at http://127.0.0.1:PORT/TENANT?item=bone.
// Usage: node examples/tenants/server.js [PORT] [thread|process]
import { currentCall, RuntimeBuilder } from "scruff";
import { behaviourOf, LIMITS, priceOf, serve, TENANTS } from "./service.js";

const SCRIPTS = {
  innocent: `import shop
    func handle(item) {
      price := await shop.price_of(item)
      mut total := 0
      for i in range(1000) { total += price * i % 7 }
      return {"item": item, "total": total}
    }`,
  loops: "func handle(item) { loop { } }",
  hoards: `func handle(item) {
      mut kept := []
      loop { kept = push(kept, range(10000)) }
    }`,
  stalls: "import shop\nfunc handle(item) { await shop.never() }",
};

const [port = 8080, isolation = "thread"] = process.argv.slice(2);
const pool = await new RuntimeBuilder()
  .withModule("shop", {
    price_of: (item) => priceOf(currentCall().context.tenant, item),
    never: () => new Promise(() => {}),
  })
  .withLimits(LIMITS)
  .withOutput(() => {})
  .buildPool({ size: 2, concurrency: 32, maxQueue: 256, maxHeapMb: 512, isolation });

const tenants = [];
for (let tenant = 0; tenant < TENANTS; tenant++)
  tenants.push(
    await pool.load(SCRIPTS[behaviourOf(tenant)], { name: `tenant-${tenant}`, context: { tenant } }),
  );

serve(Number(port), (tenant, item) => tenants[tenant].call("handle", [item]));
