// Runs a script in a session of its own, with each tier of the engine reached at once or never.
import { Session } from "../../runtime/embed/session.js";
import { createHost } from "../../runtime/host/node/platform.js";
import { precompile } from "../../runtime/modules/precompile.js";
import { Script } from "../../runtime/modules/script.js";
import { report } from "../../runtime/syntax/report.js";
import { display } from "../../runtime/values/display.js";
import { NO_LIMITS } from "../../runtime/values/meter.js";

const NEVER = Infinity;

/** The plan as it was lowered, with every change made on a copy. */
export const ORACLE = { thresholds: { analyse: NEVER, optimise: NEVER }, sharesEverything: true };

export const TIERS = {
  "interpreted, with moves": { thresholds: { analyse: 0, optimise: NEVER } },
  "optimised at once": { thresholds: { analyse: 0, optimise: 2 } },
  "optimised soon, under limits": {
    thresholds: { analyse: 2, optimise: 3 },
    limits: { fuel: 1e12, maxMemoryMb: 512 },
    sharesThread: () => true,
  },
  "optimised later, as one run": { thresholds: { analyse: 1, optimise: 7 }, runsOnce: true },
  precompiled: { thresholds: { analyse: 2, optimise: 2 }, onlyPrecompiled: true },
};

/** From a script of its own, as if in another process. It notes which keys are found among them. */
async function functionsOf(source, host, keys) {
  const text = await precompile(new Script("script", source), () => [], host);
  const functions = new Function(`"use strict";return ${text}`)();
  const get = (_, key) => {
    if (key !== "then") keys[functions[key] ? "found" : "missed"].add(key);
    return functions[key];
  };
  return new Proxy(functions, { get });
}

/** Gives what the script printed and its error's report, and then the globals that it left. */
export async function runInTier(source, { limits, sharesEverything = false, grants = {}, ...options }) {
  const result = { output: "", globals: "", found: new Set(), missed: new Set() };
  const session = new Session({
    host: createHost({ files: new Map(), write: (_, text) => (result.output += text) }),
    interpreted: false,
    grants,
    modulePath: [],
    modules: new Map(),
    moduleOptions: new Map(),
    limits: { ...NO_LIMITS, ...limits },
    ...options,
  });
  session.vm.sharesEverything = sharesEverything;
  try {
    const script = new Script("script", source);
    if (options.onlyPrecompiled) script.functions = await functionsOf(source, session.vm.host, result);
    await session.run(script);
  } catch (error) {
    result.output += report(error) + (error.kind === "INTERNAL" ? error.cause.stack : "");
  }
  for (const [name, { cell }] of [...session.vm.globals].sort(([a], [b]) => (a < b ? -1 : 1)))
    if (cell.read() !== undefined) result.globals += `${name} = ${display(cell.read())}\n`;
  session.dispose();
  return result;
}
