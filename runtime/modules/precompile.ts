// Writes a file's optimised code ahead of time. It runs nothing.
import { keyOf, Precompiled } from "../engine/ahead/precompiled.js";
import { census } from "../engine/census.js";
import { Engine } from "../engine/engine.js";
import { Body } from "../engine/functions.js";
import { Machine } from "../engine/machine.js";
import type { Host } from "../host/host.js";
import { Permissions } from "../host/permissions.js";
import { Meter, NO_LIMITS } from "../values/meter.js";
import type { Script } from "./script.js";
import { SourceFile } from "./source-file.js";

/** The source of an object for the script's `functions`. It holds none of the script's own text. */
export async function precompile(
  script: Script,
  exportsOf: (module: string) => readonly string[],
  host: Host,
): Promise<string> {
  const vm = new Machine(host, new Permissions({}), new Meter(NO_LIMITS), census);
  const engine = new Engine(vm, { interpreted: true });
  const setting = { vm, engine, mayWait: () => false, chain: [], natives: new Map() };
  const file = new SourceFile("", script, {}, setting);
  file.plan = await script.plan({ globals: new Map(), exportsOf, tests: false, showsGlobals: true });
  const { interpreter } = engine;
  const sources = new Set<string>();
  const compiler = new Precompiled(vm, interpreter.caller, (source) => void sources.add(source));
  compiler.compileAll(new Body(file.plan.top, file.start(vm.globals).unit, interpreter));
  return `{${Array.from(sources, (source) => `\n"${keyOf(source)}":${source},`).join("")}\n}`;
}
