import { isSameFile } from "../../../host/files.js";
import { fail } from "../../../syntax/errors.js";
import type { Vm } from "../../../values/vm.js";
import { explaining, granted, readBytes } from "../file-access.js";
import { tryTo } from "../in-place.js";
import { joinPath } from "../paths.js";
import { Replacement } from "../replacement.js";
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

/** Writes every file before any takes the place of an old one, so that a bad entry changes nothing. */
class Extraction {
  private readonly staged: { entry: ZipEntry; what: string; output: Replacement }[] = [];
  private readonly newFolders: string[] = [];

  constructor(private readonly vm: Vm) {}

  addFolder(path: string): void {
    const { files } = this.vm.host;
    const missing: string[] = [];
    for (let folder = path; !files.info(folder) && folder !== missing[0]; folder = files.parent(folder)) {
      missing.unshift(folder);
    }
    this.newFolders.push(...missing);
    files.makeFolder(path);
  }

  addFile(entry: ZipEntry, path: string, what: string): void {
    const found = this.vm.host.files.info(path);
    // Names that differ can still be one file: the disk may ignore case, or the folder may hold a link.
    const twin = found && this.staged.find(({ output }) => isSameFile(found, output.target))?.entry;
    if (twin?.crc === entry.crc && twin.size === entry.size) return;
    if (twin) unsafe(entry, `it would overwrite the entry '${twin.name}'`);
    const output = new Replacement(this.vm, "unzip", path);
    this.staged.push({ entry, what, output });
    unpack(entry, (part) => output.write(part));
    output.close();
  }

  commit(): void {
    for (const { what, output } of this.staged) explaining(what, () => output.commit());
    this.newFolders.length = 0;
  }

  /** Does nothing after `commit`. */
  discard(): void {
    for (const { output } of this.staged) output.discard();
    for (const folder of this.newFolders.reverse()) tryTo(() => this.vm.host.files.removeFolder(folder));
  }
}

/** Returns the paths of the files. */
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
  const isFolder = (index: number): boolean => /[\\/]$/.test(entries[index].name);
  const extraction = new Extraction(vm);
  try {
    explaining(`Failed to create output directory '${folder}'`, () =>
      extraction.addFolder(files.realPath(root)),
    );
    paths.forEach((path, index) => {
      const [real, cannotCreate] = [files.realPath(path), `Failed to create output file '${path}'`];
      explaining(cannotCreate, () => {
        extraction.addFolder(isFolder(index) ? real : files.parent(real));
        if (!isFolder(index)) extraction.addFile(entries[index], path, cannotCreate);
      });
    });
    extraction.commit();
  } finally {
    extraction.discard();
  }
  return paths.filter((_, index) => !isFolder(index));
}
