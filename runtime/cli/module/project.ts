// A module's sources on disk.
import { readdirSync, readFileSync, realpathSync, statSync } from "node:fs";
import { basename, dirname, join, parse, resolve } from "node:path";
import { onDisk } from "../disk.js";

export interface Project {
  name: string;
  folder: string;
  /** The name of the one source in `folder` that is the module. Without it, the whole folder is. */
  file?: string;
  /** Where the module goes unless the user says otherwise. */
  output: string;
}

const SKIPPED_FOLDERS = new Set(["bin", "node_modules", "test", "tests"]);

/** It follows links, but never round in a circle. */
function walk(folder: string, recursive: boolean, parents: string[] = []): string[] {
  const real = realpathSync(folder);
  if (parents.includes(real)) return [];
  return readdirSync(folder).flatMap((name) => {
    if (name.startsWith(".") || (parents.length === 0 && SKIPPED_FOLDERS.has(name))) return [];
    const stats = statSync(join(folder, name), { throwIfNoEntry: false });
    if (stats?.isFile()) return [name];
    if (!recursive || !stats?.isDirectory()) return [];
    return walk(join(folder, name), true, [...parents, real]).map((path) => `${name}/${path}`);
  });
}

/** Paths under a folder, with `/` between their parts. */
export function listFiles(folder: string, recursive: boolean): string[] {
  return onDisk(`read ${folder}`, () => walk(folder, recursive));
}

export function readFiles(
  folder: string,
  recursive: boolean,
  wanted: (path: string) => boolean,
): Record<string, Uint8Array> {
  const read = (file: string): Uint8Array => onDisk(`read ${file}`, () => readFileSync(file));
  const paths = listFiles(folder, recursive).filter(wanted);
  return Object.fromEntries(paths.map((path) => [path, read(join(folder, path))]));
}

export function findProject(path: string): Project {
  if (onDisk(`read ${path}`, () => statSync(path)).isDirectory()) {
    const name = basename(resolve(path));
    return { name, folder: path, output: join(path, "bin", `${name}.wasm`) };
  }
  const { name, base } = parse(path);
  const folder = dirname(path);
  return { name, folder, file: base, output: join(folder, `${name}.wasm`) };
}
