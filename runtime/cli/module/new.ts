import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { KEYWORDS } from "../../syntax/lexer.js";
import { CommandError, Status, usageError } from "../failure.js";
import type { Command, Invocation } from "../flags.js";
import { print } from "../terminal.js";
import { onDisk } from "../disk.js";
import { DEFAULT_SCAFFOLD, LANGUAGES } from "./languages/index.js";
import type { Files } from "./languages/language.js";
import { operandOf } from "./operand.js";

const SCAFFOLDS = new Map(LANGUAGES.flatMap(({ scaffolds }) => Object.entries(scaffolds)));
const CHOICES = [...SCAFFOLDS.keys()].sort();

function scriptFiles(name: string): Files {
  return {
    [`${name}.ruff`]: `# \`import ${name}\` loads this file. List and export each function that scripts should see,
# or delete the file to offer them all.
const ${name}_lib := load_lib("bin/${name}.wasm", ["add"])

export func add(a, b) {
    return ${name}_lib.add(a, b)
}
`,
    [`${name}_test.ruff`]: `import ${name}

print(${name}.add(10, 20))  # expect: 30
assert_equal(${name}.add(-1, 1), 0)
`,
  };
}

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
  const language = invocation.flags.get("lang")?.at(-1) ?? DEFAULT_SCAFFOLD;
  const template = SCAFFOLDS.get(language);
  if (!template) usageError(`Unknown language '${language}'`, `--lang takes one of ${CHOICES.join(", ")}.`);

  const files = { ...template(name), ...scriptFiles(name) };
  onDisk(`create ${folder}`, () => {
    if (existsSync(folder) && readdirSync(folder).length > 0) {
      throw new CommandError(Status.IO, `Cannot create ${folder}: it already exists`);
    }
    const parts = language === "rust" ? ["bin"] : ["bin", "include", "lib"];
    for (const part of parts) mkdirSync(join(folder, part), { recursive: true });
    for (const [path, text] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), text);
    }
  });
  print(`Created ${folder}. Build it, then run its test:

  scruff module build ${folder}
  scruff test ${folder}`);
  return Status.OK;
}

export const newCommand: Command = {
  usage: [`module new NAME [--lang ${CHOICES.join("|")}]`],
  description:
    "Makes the folder NAME with a module that has add(a, b), the wrapper that `import NAME` finds, and a test.",
  flags: {
    Options: [
      { name: "lang", value: "LANGUAGE", help: `${CHOICES.join(", ")}. The default, as, is AssemblyScript` },
    ],
  },
  run: scaffold,
};
