import { codeOf, fs, paths, pause } from "../host/node/builtins.js";
import { MAX_SOURCE_BYTES } from "../syntax/decode.js";
import { suggest } from "../syntax/suggest.js";
import { onDisk } from "./disk.js";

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
  return onDisk(`read '${path}'`, work, (code) => (code === "ENOENT" ? similarFile(path) : undefined));
}

/** A pipe or a device may never end, so it stops once there is too much to be a program. */
function readSource(descriptor: number): Uint8Array {
  const buffer = Buffer.allocUnsafeSlow(MAX_SOURCE_BYTES + 1);
  let length = 0;
  while (length < buffer.length) {
    try {
      const count = fs.readSync(descriptor, buffer, length, buffer.length - length, null);
      if (count === 0) break;
      length += count;
    } catch (error) {
      // Windows reports the end of a pipe as an error.
      if (codeOf(error) === "EOF") break;
      if (codeOf(error) !== "EAGAIN") throw error;
      pause(5);
    }
  }
  return new Uint8Array(buffer.subarray(0, length));
}

/** `-` is standard input. */
export function readProgram(name: string): ProgramText {
  return reading(name, () => {
    if (name === "-") return { name: "<stdin>", content: readSource(0) };
    const descriptor = fs.openSync(name, "r");
    try {
      return {
        name,
        path: fs.fstatSync(descriptor).isFile() ? name : undefined,
        content: readSource(descriptor),
      };
    } finally {
      fs.closeSync(descriptor);
    }
  });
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
