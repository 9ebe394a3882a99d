import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join, resolve } from "node:path";
import { pathToFileURL } from "node:url";

type Exports = string | { [key: string]: Exports | undefined };

function entryOf(exports: Exports | undefined, subpath: string): string | undefined {
  if (typeof exports !== "object") return exports;
  return entryOf(exports[subpath] ?? exports.import ?? exports.default, subpath);
}

/**
 * Imports a package as a file in one of these folders would. Node 20 can resolve from another folder only
 * as `require` does, and AssemblyScript offers nothing to `require`.
 */
export async function importFrom(folders: string[], specifier: string): Promise<unknown> {
  const [, name, subpath] = /^((?:@[^/]+\/)?[^/]+)(.*)$/.exec(specifier) ?? [];
  const places = folders.flatMap(
    (folder) => createRequire(resolve(folder, "index.js")).resolve.paths(name) ?? [],
  );
  const installed = places
    .map((place) => join(place, name))
    .find((path) => existsSync(join(path, "package.json")));
  if (!installed) return undefined;
  const { exports } = JSON.parse(readFileSync(join(installed, "package.json"), "utf8")) as {
    exports?: Exports;
  };
  const entry = entryOf(exports, `.${subpath}`);
  return entry && import(pathToFileURL(join(installed, entry)).href);
}
