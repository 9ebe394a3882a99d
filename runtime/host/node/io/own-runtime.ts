// Ruff programs start their runtime by name, as their tests do. Where none is installed, Scruff stands in.
import { fileURLToPath } from "node:url";
import { fs, paths } from "../builtins.js";

const NAMES = ["kujo", "ruff"];
const SELF = [process.execPath, fileURLToPath(new URL("./cli.js", import.meta.url))];
/** In an application's bundle there is no command line, and a cli.js beside it is somebody else's. */
const OWN_FILE = fileURLToPath(new URL("./cli-bundle.cjs", import.meta.url));

function isInstalled(name: string, searchPath: string, folder: string): boolean {
  const file = process.platform === "win32" ? `${name}.exe` : name;
  return searchPath.split(paths.delimiter).some((entry) => fs.existsSync(paths.resolve(folder, entry, file)));
}

function quoted(word: string): string {
  return `'${word.replaceAll("'", "'\\''")}'`;
}

export function withOwnRuntime(
  command: string | string[],
  searchPath: string,
  folder: string,
): string | string[] {
  const named = NAMES.filter((name) =>
    typeof command === "string" ? command.includes(name) : command[0] === name,
  );
  const missing = named.filter((name) => !isInstalled(name, searchPath, folder));
  if (missing.length === 0 || !fs.existsSync(OWN_FILE)) return command;
  if (typeof command !== "string") return [...SELF, ...command.slice(1)];
  if (process.platform === "win32") return command;
  return missing.map((name) => `${name}() { ${SELF.map(quoted).join(" ")} "$@"; }; `).join("") + command;
}
