#!/usr/bin/env node
import { parseArgs } from "node:util";
import { setFlagsFromString } from "node:v8";
import { runInThisContext } from "node:vm";
import { createHost } from "#platform";
import { Session } from "../embed/session.js";
import { ALL_GRANTS } from "../host/permissions.js";
import { Script } from "../modules/script.js";
import { toScriptError } from "../syntax/errors.js";
import { report } from "../syntax/report.js";
import { NO_LIMITS } from "../values/meter.js";

// Node's default stack holds only a few thousand script calls. The new size applies from the next script entry.
setFlagsFromString("--stack-size=7000");
runInThisContext("0");

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { "module-path": { type: "string", multiple: true }, interpreter: { type: "boolean" } },
});
const [, path, ...args] = positionals;
const host = createHost({ args });
const session = new Session({
  host,
  grants: ALL_GRANTS,
  limits: NO_LIMITS,
  interpreted: !!values.interpreter,
  modulePath: [...(values["module-path"] ?? []), ".", "modules"],
  modules: new Map(),
  moduleOptions: new Map(),
});
try {
  await session.run(new Script(path, host.files.read(path)), { path });
} catch (thrown) {
  const error = toScriptError(thrown);
  if (error.kind !== "EXIT") host.write("stderr", `${report(error)}\n`);
  if (error.kind === "INTERNAL") console.error(error.cause);
  process.exitCode = error.kind === "EXIT" ? error.code : error.kind === "SYNTAX" ? 3 : 4;
} finally {
  session.dispose();
}
