// A module's sources on disk.
import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, parse, resolve } from "node:path";
import { isAssemblyScript, isC, isCpp } from "../../toolchain/sources.js";
import { usageError } from "../failure.js";
import { onDisk } from "./disk.js";

export interface Project {
  name: string;
  /** What the keys of `files` are relative to. */
  folder: string;
  files: Record<string, Uint8Array>;
  /** Where the module goes unless the user says otherwise. */
  output: string;
}

const SKIPPED_FOLDERS = new Set(["bin", "node_modules", "test", "tests"]);

const isHeader = (path: string): boolean => /\.(h|hh|hpp|hxx|inc|inl|def)$/.test(path);
const isSource = (path: string): boolean => isAssemblyScript(path) || isC(path) || isCpp(path);

export function isBuildInput(path: string): boolean {
  return isSource(path) || isHeader(path) || path.endsWith(".a");
}

/** Paths under a folder, with `/` between their parts. It follows links, but never round in a circle. */
function listFiles(folder: string, recursive: boolean, parents: string[] = []): string[] {
  const real = realpathSync(folder);
  if (parents.includes(real)) return [];
  return readdirSync(folder).flatMap((name) => {
    if (name.startsWith(".") || (parents.length === 0 && SKIPPED_FOLDERS.has(name))) return [];
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    if (stats?.isFile()) return [name];
    if (!recursive || !stats?.isDirectory()) return [];
    return listFiles(join(folder, name), true, [...parents, real]).map((path) => `${name}/${path}`);
  });
}

function readAll(
  folder: string,
  recursive: boolean,
  wanted: (path: string) => boolean,
  prefix = "",
): Project["files"] {
  const paths = onDisk(`read ${folder}`, () => listFiles(folder, recursive)).filter(wanted);
  const read = (file: string): Uint8Array => onDisk(`read ${file}`, () => readFileSync(file));
  return Object.fromEntries(paths.map((path) => [prefix + path, read(join(folder, path))]));
}

function readFolder(folder: string): Project {
  const name = basename(resolve(folder));
  return {
    name,
    folder,
    files: readAll(folder, true, isBuildInput),
    output: join(folder, "bin", `${name}.wasm`),
  };
}

/** One source file may use the headers, or the other AssemblyScript files, that lie beside it. */
function readSingleFile(file: string): Project {
  if (!isSource(file)) usageError(`${file} is not a module's folder, nor a .ts, .c or .cpp file`);
  const { name, base } = parse(file);
  const folder = dirname(file);
  const isCompanion = isAssemblyScript(file) ? isAssemblyScript : isHeader;
  const files = readAll(folder, false, (path) => path === base || isCompanion(path));
  return { name, folder, files, output: join(folder, `${name}.wasm`) };
}

/** The headers in `includes` are added as if they lay in the module's `lib/`. */
export function readProject(path: string, includes: readonly string[]): Project {
  const isFolder = onDisk(`read ${path}`, () => statSync(path)).isDirectory();
  const project = isFolder ? readFolder(path) : readSingleFile(path);
  for (const folder of includes)
    project.files = { ...readAll(folder, true, isHeader, "lib/"), ...project.files };
  return project;
}
