import { fail } from "../../../syntax/errors.js";
import type { Vm } from "../../../values/vm.js";
import { explaining, granted, readBytes, withFile } from "../file-access.js";
import { joinPath } from "../paths.js";
import { entriesOf, unpack, type ZipEntry } from "./read.js";

const MAX_ENTRIES = 1024;
const MAX_ENTRY_BYTES = 16 * 1024 * 1024;
const MAX_TOTAL_BYTES = 64 * 1024 * 1024;

function unsafe(entry: ZipEntry, reason: string): never {
  fail("INVALID_DATA", `Unsafe archive entry '${entry.name}': ${reason}`);
}

/** The names that lead to an entry, none of which can lead out of the folder. */
function namesOf(entry: ZipEntry): string[] {
  const names = entry.name.split(/[\\/]/).filter((name) => name !== "" && name !== ".");
  if (entry.isLink) unsafe(entry, "symbolic links are not allowed");
  if (entry.name.includes("\0")) unsafe(entry, "null byte is not allowed");
  if (/^[\\/]/.test(entry.name)) unsafe(entry, "absolute path is not allowed");
  if (names.includes("..")) unsafe(entry, "parent directory traversal component is not allowed");
  if (names.some((name) => /^[a-z]:/i.test(name))) unsafe(entry, "drive-prefixed path is not allowed");
  return names;
}

function checkSizes(entries: readonly ZipEntry[]): void {
  let total = 0;
  for (const { name, size } of entries) {
    if (size > MAX_ENTRY_BYTES) {
      fail(
        "INVALID_DATA",
        `Archive entry '${name}' exceeds maximum per-entry size (${size} bytes > ${MAX_ENTRY_BYTES} bytes)`,
      );
    }
    if ((total += size) > MAX_TOTAL_BYTES) {
      fail(
        "INVALID_DATA",
        `Archive extraction exceeds maximum total extraction size (${total} bytes > ${MAX_TOTAL_BYTES} bytes)`,
      );
    }
  }
}

/** Returns the paths of the files. Every name and size is checked before anything is written. */
export function extract(vm: Vm, archivePath: string, folder: string): string[] {
  const { files } = vm.host;
  const what = `Failed to open zip archive '${archivePath}'`;
  const root = granted(vm, "fs-write", "unzip", folder);
  const entries = entriesOf(readBytes(vm, "unzip", archivePath, what), what, MAX_ENTRIES);
  checkSizes(entries);
  const paths = entries.map((entry) => {
    const path = joinPath(vm, [folder, ...namesOf(entry)]);
    // A link that is already in the folder could lead anywhere.
    if (!files.isInside(files.realPath(path), files.realPath(root)))
      unsafe(entry, "extraction path escapes output directory");
    return path;
  });
  explaining(`Failed to create output directory '${folder}'`, () => files.makeFolder(root));
  return paths.filter((path, index) => {
    const entry = entries[index];
    const isFolder = /[\\/]$/.test(entry.name);
    const cannotCreate = `Failed to create output file '${path}'`;
    const real = files.realPath(path);
    explaining(cannotCreate, () => files.makeFolder(isFolder ? real : files.parent(real)));
    if (!isFolder)
      withFile(vm, "unzip", path, "write", cannotCreate, (file) => unpack(entry, (part) => file.write(part)));
    return !isFolder;
  });
}
