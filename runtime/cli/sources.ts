import { reasonFor } from "../host/files.js";
import { codeOf, fs, paths, pause } from "../host/node/builtins.js";
import { readStandardInput } from "../host/node/standard-streams.js";
import { suggest } from "../syntax/suggest.js";
import { CommandError, Status } from "./failure.js";

/** A program as it was given. Only one from a regular file has a `path`, which its imports start from. */
export interface ProgramText {
  readonly name: string;
  readonly path?: string;
  readonly content: string | Uint8Array;
}

const SOURCE_FILE = /\.(ruff|kujo)$/;

export function similarFile(path: string): string | undefined {
  const folder = paths.dirname(path);
  try {
    const names = fs.readdirSync(folder).filter((name) => SOURCE_FILE.test(name));
    const whole = names.find(
      (name) => name.replace(SOURCE_FILE, "") === paths.basename(path).replace(SOURCE_FILE, ""),
    );
    return whole ? `Did you mean '${whole}'?` : suggest(paths.basename(path), names);
  } catch {
    return undefined;
  }
}

function reading<Result>(path: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    const code = codeOf(error);
    if (!code) throw error;
    const reason = code === "ERR_FS_FILE_TOO_LARGE" ? "EFBIG" : code;
    throw new CommandError(
      Status.IO,
      `Cannot read '${path}': ${reasonFor(reason)}`,
      code === "ENOENT" ? similarFile(path) : undefined,
    );
  }
}

function wholeInput(): Uint8Array {
  const pieces: Uint8Array[] = [];
  for (let piece; (piece = readStandardInput(false))?.length !== 0;) {
    if (piece) pieces.push(piece.slice());
    else pause(5);
  }
  return Buffer.concat(pieces);
}

/** `-` is standard input. */
export function readProgram(name: string): ProgramText {
  if (name === "-") return { name: "<stdin>", content: wholeInput() };
  return reading(name, () => ({
    name,
    path: fs.statSync(name).isFile() ? name : undefined,
    content: fs.readFileSync(name),
  }));
}

export function isFolder(path: string): boolean {
  return fs.existsSync(path) && fs.statSync(path).isDirectory();
}

/** The scripts at any depth in a folder, in a fixed order. Hidden folders, packages and links to folders are passed over. */
export function scriptsIn(folder: string): string[] {
  return reading(folder, () => fs.readdirSync(folder, { withFileTypes: true }))
    .filter(({ name }) => !name.startsWith(".") && name !== "node_modules")
    .sort((a, b) => (a.name < b.name ? -1 : 1))
    .flatMap((entry) => {
      const path = paths.join(folder, entry.name);
      return entry.isDirectory() ? scriptsIn(path) : SOURCE_FILE.test(path) ? [path] : [];
    });
}
