// Gathers what a C or C++ build can see from the disk.
import { readFileSync, statSync } from "node:fs";
import { isAbsolute, join, relative, resolve, sep } from "node:path";
import type { CSettings } from "../../../toolchain/c/plan.js";
import { normalize, SourceTree } from "../../../toolchain/c/tree.js";
import { onDisk } from "../../disk.js";
import { listFiles, type Project } from "../project.js";

/** A path as the build spells it. */
export function inModule({ folder }: Project, path: string): string {
  return (isAbsolute(path) ? relative(resolve(folder), path) || "." : path).replaceAll(sep, "/");
}

/** The files and folders that the settings name, which may lie outside the module. */
export function placesNamedIn({ sources = [], include = [] }: CSettings): string[] {
  return [...sources.map((pattern) => pattern.replace(/[^/]*[*?].*/s, "")), ...include].map(normalize);
}

export function treeOf({ folder, file }: Project, settings: CSettings): SourceTree {
  const under = (place: string): string[] => {
    const path = resolve(folder, place);
    const stats = onDisk(`read ${path}`, () => statSync(path, { throwIfNoEntry: false }));
    if (!stats?.isDirectory()) return stats ? [place] : [];
    return listFiles(path, true).map((name) => normalize(`${place}/${name}`));
  };
  // A file that is built alone may use the headers beside it, and none of the other sources.
  const own = file
    ? listFiles(folder, false).filter((path) => !path.endsWith(".a"))
    : listFiles(folder, true);
  return new SourceTree([...own, ...placesNamedIn(settings).flatMap(under)], (path) =>
    onDisk(`read ${join(folder, path)}`, () => readFileSync(resolve(folder, path))),
  );
}
