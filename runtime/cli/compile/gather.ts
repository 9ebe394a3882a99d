// Follows a program's imports as `scruff run` would, and runs nothing.
import type { StoredScript } from "../../embed/ahead-of-time.js";
import { paths } from "../../host/node/builtins.js";
import { DiskFiles } from "../../host/node/disk-files.js";
import { BUILT_IN_MODULES } from "../../modules/bundled/index.js";
import { Script } from "../../modules/script.js";
import { SearchPath, type Origin } from "../../modules/search.js";
import { meterAhead } from "../../native/metering/ahead.js";

export interface Binary {
  readonly name: string;
  readonly bytes: Uint8Array;
  readonly metered: Uint8Array;
}

export interface Gathered {
  readonly files: (StoredScript | Binary)[];
  /** Imports that lead to no file and no bundled module. */
  readonly leftToHost: Set<string>;
  /** The files that name `load_lib` or import `FFI`, whose binaries are known only as they run. */
  readonly loadLater: string[];
}

export async function gather(entry: string, modulePath: readonly string[]): Promise<Gathered> {
  const disk = new DiskFiles();
  const start = disk.realPath(entry);
  const search = new SearchPath(disk, modulePath);
  search.startAt(start);
  const gathered: Gathered = { files: [], leftToHost: new Set(), loadLater: [] };
  const origins: (Origin & { path: string })[] = [{ path: start }];
  const indexOf = (origin: Required<Origin>): number => {
    const known = origins.findIndex(({ path }) => path === origin.path);
    return known >= 0 ? known : origins.push(origin) - 1;
  };

  // The loop also reaches what it adds.
  for (const origin of origins) {
    // The output is the same on every machine, and shows no one's folders.
    const fromEntry = paths.relative(paths.dirname(start), origin.path);
    const isBeside = !fromEntry.startsWith("..") && !paths.isAbsolute(fromEntry);
    const name = (isBeside ? fromEntry : paths.relative(origin.root ?? "", origin.path)).replaceAll(
      paths.sep,
      "/",
    );
    const bytes = disk.read(origin.path);
    if (name.endsWith(".wasm")) {
      gathered.files.push({ name, bytes, metered: await meterAhead(bytes, name) });
      continue;
    }
    const { tree } = new Script(name, bytes);
    const imports: [string, number][] = [];
    const modules = new Set(tree.imports.map(({ module }) => module));
    for (const module of modules) {
      const found = search.find(module, origin);
      if (found) imports.push([module, indexOf(found)]);
      else if (!BUILT_IN_MODULES.includes(module)) gathered.leftToHost.add(module);
    }
    if (modules.has("FFI") || tree.names.has("load_lib")) gathered.loadLater.push(name);
    gathered.files.push({ name, source: tree.source.text, imports });
  }
  return gathered;
}
