import { createHost } from "#platform";
import { Script } from "../modules/script.js";
import type { ScriptError } from "../syntax/errors.js";
import { describeStack } from "../syntax/report.js";
import { diagnosticOf, reportFailure, statusOf, Status, usageError } from "./failure.js";
import type { Command, Invocation } from "./flags.js";
import { INTERPRETER_FLAG, SESSION_FLAGS } from "./session-flags.js";
import { finish, openSession } from "./sessions.js";
import { settingsFrom } from "./settings.js";
import { readProgram } from "./sources.js";
import { growStack } from "./stack.js";
import { print } from "./terminal.js";

/** The envelope is Kujo's. */
function reportAsJson(error: ScriptError): number {
  const status = statusOf(error);
  const envelope = {
    command: "run",
    status: "error",
    kind: "runtime_diagnostic",
    contract_version: "1.0.0",
    exit_code: status,
    diagnostic: diagnosticOf(error),
    call_stack: describeStack(error.frames),
  };
  print(JSON.stringify(envelope, null, 2));
  return status;
}

async function run({ flags, operands }: Invocation): Promise<number> {
  const settings = settingsFrom(flags);
  const code = flags.get("eval")?.join("\n");
  if (code === undefined && operands.length === 0)
    usageError("No script was given", "Name a file, or - for standard input.");
  const { name, path, content } =
    code === undefined ? readProgram(operands[0]) : { name: "<eval>", content: code };
  const args = operands.slice(code === undefined ? 1 : 0);
  growStack();
  const script = new Script(name, content);
  const session = openSession(settings, createHost({ args }));
  const failure = await finish(session, () => session.run(script, { path }));
  if (!failure) return Status.OK;
  return flags.has("json-runtime-diagnostics") && failure.kind !== "EXIT"
    ? reportAsJson(failure)
    : reportFailure(failure);
}

export const runCommand: Command = {
  usage: ["run [FLAGS] FILE [--] [ARGS...]", "run [FLAGS] -e CODE [--] [ARGS...]"],
  description:
    "Runs a script. A FILE of - is standard input. Flags may also follow FILE; the script's own\narguments start after --, or at the first word that is none of these flags.",
  flags: {
    Options: [
      { name: "eval", short: "e", value: "CODE", help: "Run CODE instead of a file" },
      INTERPRETER_FLAG,
      { name: "json-runtime-diagnostics", help: "Print a run's error as JSON, on standard output" },
      // Kujo's, which change nothing here.
      { name: "jit" },
      { name: "scheduler-timeout-ms", value: "N" },
    ],
    ...SESSION_FLAGS,
  },
  hasScript: ({ flags, operands }) => flags.has("eval") || operands.length > 0,
  run,
};
