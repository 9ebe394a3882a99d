import { Script } from "../modules/script.js";
import { diagnosticOf, reportFailure, Status, statusOf, usageError } from "./failure.js";
import { failureOf } from "./finish.js";
import type { Command, Invocation } from "./flags.js";
import { isFolder, readProgram, scriptsIn } from "./sources.js";
import { print } from "./terminal.js";

async function checkFile(file: string, flags: Invocation["flags"]): Promise<number> {
  let statements: number | null = null;
  const failure = await failureOf(() => {
    const { name, content } = readProgram(file);
    statements = new Script(name, content).tree.body.length;
  });
  if (flags.has("json")) {
    const outcome = { status: failure ? "error" : "ok", diagnostics: failure ? [diagnosticOf(failure)] : [] };
    print(JSON.stringify({ version: 1, command: "check", file, statement_count: statements, ...outcome }));
  } else if (failure) {
    reportFailure(failure);
  } else if (!flags.has("quiet")) {
    print(`check passed: ${file}${flags.has("verbose") ? ` (statements=${statements})` : ""}`);
  }
  return statusOf(failure);
}

export const command: Command = {
  usage: ["check [FLAGS] PATH..."],
  description: "Looks for syntax errors in files, in folders, or in standard input (-). It runs nothing.",
  flags: {
    Options: [
      { name: "json", help: "Print one line of JSON for each file" },
      { name: "quiet", short: "q", help: "Print errors alone" },
      { name: "verbose", short: "v", help: "Count each file's statements" },
    ],
  },
  async run({ flags, operands }) {
    const files = operands.flatMap((path) => (isFolder(path) ? scriptsIn(path) : [path]));
    if (files.length === 0)
      usageError(operands.length > 0 ? `No scripts found in ${operands.join(", ")}` : "No file was given");
    let status: number = Status.OK;
    for (const file of files) status = Math.max(status, await checkFile(file, flags));
    return status;
  },
};
