import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { KEYWORDS } from "../../syntax/lexer.js";
import { CommandError, Status, usageError } from "../failure.js";
import type { Command, Invocation } from "../flags.js";
import { print } from "../terminal.js";
import { onDisk } from "./disk.js";
import { operandOf } from "./operand.js";
import { scriptFiles, TEMPLATES } from "./templates.js";

function checkName(name: string): void {
  if (KEYWORDS.has(name)) usageError(`A script could not import '${name}', which is a keyword`);
  if (!/^[A-Za-z_]\w*$/.test(name)) {
    usageError(`A script could not import '${name}'`, "Use letters, digits and '_', and no digit first.");
  }
}

async function scaffold(invocation: Invocation): Promise<number> {
  const folder = operandOf(invocation) ?? usageError("The module needs a name");
  const name = basename(folder);
  checkName(name);
  const language = invocation.flags.get("lang")?.at(-1) ?? "as";
  const template = TEMPLATES.get(language);
  if (!template) usageError(`Unknown language '${language}'`, "--lang takes as, c or cpp.");

  const files = { ...template(name), ...scriptFiles(name) };
  onDisk(`create ${folder}`, () => {
    if (existsSync(folder) && readdirSync(folder).length > 0) {
      throw new CommandError(Status.IO, `Cannot create ${folder}: it already exists`);
    }
    for (const part of ["bin", "include", "lib"]) mkdirSync(join(folder, part), { recursive: true });
    for (const [path, text] of Object.entries(files)) writeFileSync(join(folder, path), text);
  });
  print(`Created ${folder}. Build it, then run its test:

  scruff module build ${folder}
  scruff test ${folder}`);
  return Status.OK;
}

export const newCommand: Command = {
  usage: ["module new NAME [--lang as|c|cpp]"],
  description:
    "Makes the folder NAME with a module that has add(a, b), the wrapper that `import NAME` finds, and a test.",
  flags: {
    Options: [{ name: "lang", value: "LANGUAGE", help: "as (AssemblyScript, the default), c or cpp" }],
  },
  run: scaffold,
};
