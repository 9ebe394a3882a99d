import { fs, paths } from "../../host/node/builtins.js";
import { onDisk } from "../disk.js";
import { CommandError, Status, usageError } from "../failure.js";
import type { Command } from "../flags.js";
import { MODULE_PATH_FLAG } from "../session-flags.js";
import { settingsFrom } from "../settings.js";
import { similarFile } from "../sources.js";
import { print, printError } from "../terminal.js";
import { functionsOf } from "./functions.js";
import { gather } from "./gather.js";
import { MARK, METERED_SUFFIX, outputFiles, TARGETS } from "./output.js";

/** Replaces an earlier output, and touches no other file. */
function write(folder: string, files: ReadonlyMap<string, string | Uint8Array>): void {
  const pathOf = (name: string): string => paths.join(folder, name);
  const isOwn = (name: string): boolean =>
    name.endsWith(METERED_SUFFIX) || fs.readFileSync(pathOf(name), "utf8").startsWith(MARK);
  fs.mkdirSync(folder, { recursive: true });
  const present = fs.readdirSync(folder);
  const foreign = Array.from(files.keys()).find((name) => fs.existsSync(pathOf(name)) && !isOwn(name));
  if (foreign)
    usageError(`'${pathOf(foreign)}' was not written by this command`, "Choose another folder with --out.");
  const earlier = present.includes("index.js") ? fs.readFileSync(pathOf("index.js"), "utf8") : "";
  for (const [name, content] of files) fs.writeFileSync(pathOf(name), content);
  for (const name of present)
    if (!files.has(name) && earlier.includes(` from "./${name}";\n`) && isOwn(name)) fs.rmSync(pathOf(name));
}

export const command: Command = {
  usage: ["compile [FLAGS] FILE"],
  description:
    "Writes a script and all that it imports, or one .wasm module, as JavaScript modules for an application to\nimport. `run` and `withModule` accept them, even where nothing may be compiled, as in workerd.",
  flags: {
    Options: [
      { name: "out", short: "o", value: "DIR", help: "Where to write; by default compiled/NAME" },
      { name: "target", value: "HOST", help: "web (the default; also Node, Bun and Deno) or workerd" },
      MODULE_PATH_FLAG,
    ],
  },
  async run({ flags, operands }) {
    if (operands.length !== 1) usageError(operands.length === 0 ? "No file was given" : "Give one file");
    const [entry] = operands;
    const asked = flags.get("target")?.at(-1) ?? "web";
    const target =
      TARGETS.find((name) => name === asked) ?? usageError(`--target is web or workerd, not '${asked}'`);
    if (!fs.existsSync(entry) || !fs.statSync(entry).isFile())
      throw new CommandError(Status.IO, `Cannot read '${entry}': no such file`, similarFile(entry));
    const folder = flags.get("out")?.at(-1) ?? paths.join("compiled", paths.parse(entry).name);

    const { files, leftToHost, loadLater } = await gather(entry, settingsFrom(flags).modulePath);
    const output = outputFiles(files, await functionsOf(files), target);
    onDisk(`write to '${folder}'`, () => write(folder, output));
    for (const module of leftToHost)
      printError(`note: No file was found for '${module}', so the host must give it with withModule().`);
    for (const name of loadLater)
      printError(`note: What ${name} loads with load_lib or FFI is not included. Import it instead.`);
    print(`Compiled ${files.map(({ name }) => name).join(", ")} to ${paths.join(folder, "index.js")}`);
    return Status.OK;
  },
};
