// examples/tenants/server.js on quickjs-emscripten: a runtime for each tenant, on the server's thread, with the same limits.
import { getQuickJS } from "quickjs-emscripten";
import { behaviourOf, LIMITS, priceOf, serve, TENANTS } from "../../../examples/tenants/service.js";

const SCRIPTS = {
  innocent: `async (item) => {
    const price = await price_of(item);
    let total = 0;
    for (let i = 0; i < 1000; i++) total += (price * i) % 7;
    return JSON.stringify({ item, total });
  }`,
  loops: "async () => { for (;;); }",
  hoards: "async () => { for (const kept = []; ; ) kept.push(Array.from({ length: 10000 }, (_, i) => i)); }",
  stalls: "() => new Promise(() => {})",
};

const quickJs = await getQuickJS();

function load(tenant) {
  const runtime = quickJs.newRuntime();
  const context = runtime.newContext();
  let deadline = Infinity;
  const limited = (work) => ((deadline = performance.now() + LIMITS.cpuMs), work());
  runtime.setMemoryLimit(LIMITS.maxMemoryMb * 1024 * 1024);
  runtime.setInterruptHandler(() => performance.now() > deadline);
  const drain = () => limited(() => runtime.executePendingJobs()).dispose();
  const lookUp = context.newFunction("price_of", (item) => {
    const promise = context.newPromise();
    priceOf(tenant, context.getString(item)).then((price) => {
      context.newNumber(price).consume(promise.resolve);
      drain();
    });
    return promise.handle;
  });
  context.setProp(context.global, "price_of", lookUp);
  const handle = context.unwrapResult(context.evalCode(SCRIPTS[behaviourOf(tenant)]));
  return (item) =>
    new Promise((resolve, reject) => {
      const called = context
        .newString(item)
        .consume((text) => limited(() => context.callFunction(handle, context.undefined, text)));
      const promise = context.unwrapResult(called);
      const timeout = setTimeout(reject, LIMITS.timeoutMs, new Error("timed out"));
      deadline = Infinity;
      promise
        .consume((held) => context.resolvePromise(held))
        .then((result) => JSON.parse(context.unwrapResult(result).consume((text) => context.getString(text))))
        .then(resolve, reject)
        .finally(() => clearTimeout(timeout));
      drain();
    });
}

const tenants = Array.from({ length: TENANTS }, (_, tenant) => load(tenant));
serve(Number(process.argv[2]), (tenant, item) => tenants[tenant](item));
