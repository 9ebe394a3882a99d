import { existsSync, readFileSync, realpathSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";
import { splitSpecifier } from "../../toolchain/assemblyscript/imports.js";

type Exports = string | { [key: string]: Exports | undefined };

function entryOf(exports: Exports | undefined, subpath: string): string | undefined {
  if (typeof exports !== "object") return exports;
  return entryOf(exports[subpath] ?? exports.import ?? exports.default, subpath);
}

/** The real folder of the package that a file in one of these folders would get. */
export function findPackage(folders: string[], name: string): string | undefined {
  const installed = folders
    .flatMap(
      (folder) => createRequire(resolve(folder, "index.js")).resolve.paths(`${name}/package.json`) ?? [],
    )
    .map((place) => join(place, name))
    .find((path) => existsSync(path));
  return installed && realpathSync(installed);
}

/**
 * Finds what a file in one of these folders would import. Node 20 can resolve from another folder only
 * as `require` does, and AssemblyScript offers nothing to `require`.
 */
export function findExport(folders: string[], specifier: string): string | undefined {
  const [name, subpath] = splitSpecifier(specifier);
  const installed = findPackage(folders, name);
  if (!installed || !existsSync(join(installed, "package.json"))) return undefined;
  const { exports } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8")) as {
    exports?: Exports;
  };
  const entry = entryOf(exports, subpath ? `./${subpath}` : ".");
  return entry && join(installed, entry);
}

export async function importFrom(folders: string[], specifier: string): Promise<unknown> {
  const file = findExport(folders, specifier);
  return file && import(pathToFileURL(file).href);
}
