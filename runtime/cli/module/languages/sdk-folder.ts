// The copy of an SDK in a module's folder, where editors and the language's own tools find it.
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { onDisk } from "../../disk.js";
import type { Files } from "./language.js";

export const SDK_FOLDER = ".scruff";

export function inSdkFolder(files: Files): Files {
  const all = { ".gitignore": "# `scruff module build` writes this folder.\n*\n", ...files };
  return Object.fromEntries(Object.entries(all).map(([path, text]) => [`${SDK_FOLDER}/${path}`, text]));
}

/** Does nothing unless the file `settings` refers to the copy. What is current stays, as Cargo goes by dates. */
export function refreshSdk(folder: string, settings: string, files: Files): void {
  const read = (file: string): string => (existsSync(file) ? readFileSync(file, "utf8") : "");
  onDisk(`write ${join(folder, SDK_FOLDER)}`, () => {
    if (!read(join(folder, settings)).includes(`${SDK_FOLDER}/`)) return;
    for (const [path, text] of Object.entries(inSdkFolder(files))) {
      const file = join(folder, path);
      if (read(file) === text) continue;
      mkdirSync(dirname(file), { recursive: true });
      writeFileSync(file, text);
    }
  });
}
