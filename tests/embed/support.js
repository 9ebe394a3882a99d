import { readFileSync } from "node:fs";
import { onTestFinished } from "vitest";
import { RuntimeBuilder } from "scruff";
import { compileCached } from "../../scripts/compile-cached.js";

/** A module whose `keep(items, test)` calls back into the script, and whose `Reader` is an object. */
export function listsModule() {
  const source = readFileSync(new URL("../../examples/modules/ruff/lists.ts", import.meta.url));
  return compileCached("lists", { "lists.ts": source });
}

/** The two ways to build a runtime, as `[name, start]`. What `start(configure)` gives is disposed after the test. */
export const PLACES = ["build", "buildSandbox"].map((method) => [
  method,
  async (configure = () => {}, options) => {
    const builder = new RuntimeBuilder();
    configure(builder);
    const runtime = await builder[method](options);
    onTestFinished(() => runtime.dispose());
    return runtime;
  },
]);

/** The error that the promise is rejected with. */
export function failureOf(promise) {
  return promise.then(
    (value) => Promise.reject(new Error(`It did not fail, and gave ${value}`)),
    (error) => error,
  );
}

export const later = (value, milliseconds = 5) =>
  new Promise((resolve) => setTimeout(resolve, milliseconds, value));

/** A function to give a script, and the promise of its first call. */
export function signpost() {
  let reach;
  const reached = new Promise((resolve) => (reach = () => resolve()));
  return { reach, reached };
}
