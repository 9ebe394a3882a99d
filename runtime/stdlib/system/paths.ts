import { FileError, type FileInfo } from "../../host/files.js";
import { native, type Builtin } from "../../values/builtin.js";
import { TextBuilder } from "../../values/text.js";
import type { Vm } from "../../values/vm.js";
import { aliased } from "../support/alias.js";
import { explaining, granted, READS, WRITES } from "./file-access.js";

/** The host's own separator is one too, where that is not a slash. */
function isSeparator(vm: Vm, character: string | undefined): boolean {
  return character === "/" || character === vm.host.files.separator;
}

/** Where the path ends, without the separators and `.` names that trail it. A root stays. */
function trimmedEnd(vm: Vm, path: string, from = path.length): number {
  let end = from;
  while (
    end > 1 &&
    (isSeparator(vm, path[end - 1]) || (path[end - 1] === "." && isSeparator(vm, path[end - 2])))
  )
    end--;
  return end;
}

/** The last name, and all before it. A root or an empty path has neither. */
function splitLast(vm: Vm, path: string): { folder: string; name: string } {
  const end = trimmedEnd(vm, path);
  let start = end;
  while (start > 0 && !isSeparator(vm, path[start - 1])) start--;
  const folder = start === end ? "/" : path.slice(0, trimmedEnd(vm, path, start));
  const name = path.slice(start, end);
  return { folder, name: name === "." || name === ".." ? "" : name };
}

export function baseName(vm: Vm, path: string): string {
  return splitLast(vm, path).name;
}

export function extensionOf(vm: Vm, path: string): string {
  const name = baseName(vm, path);
  const dot = name.lastIndexOf(".");
  return dot > 0 ? name.slice(dot + 1) : "";
}

export function joinPath(vm: Vm, parts: readonly string[]): string {
  const { separator } = vm.host.files;
  const isAbsolute = (part: string): boolean =>
    isSeparator(vm, part[0]) || (separator !== "/" && /^[a-z]:/i.test(part));
  const joined = new TextBuilder();
  let last = "";
  for (const part of parts.slice(Math.max(0, parts.findLastIndex(isAbsolute)))) {
    if (last !== "" && !isSeparator(vm, last.at(-1))) joined.add(separator);
    joined.add((last = part));
  }
  return joined.finish();
}

function infoOf(vm: Vm, builtin: string, path: string, followLinks = true): FileInfo | undefined {
  return vm.host.files.info(granted(vm, "fs-read", builtin, path, followLinks), followLinks);
}

/** `what` begins the message if nothing is there. */
export function existingInfo(
  vm: Vm,
  builtin: string,
  path: string,
  what: string,
  followLinks = true,
): FileInfo {
  return explaining(what, () => {
    const info = infoOf(vm, builtin, path, followLinks);
    if (!info) throw new FileError("ENOENT", path);
    return info;
  });
}

function question(name: string, doc: string, kind?: FileInfo["kind"]): Builtin {
  return native(
    `${name as "name"}(path: string) -> bool`,
    doc,
    (path, vm) => {
      const info = infoOf(vm, name, path);
      return info !== undefined && (kind === undefined || info.kind === kind);
    },
    READS,
  );
}

export const pathBuiltins: readonly Builtin[] = [
  question("file_exists", "Whether a file or folder is at the path."),
  question("path_exists", "Another name for `file_exists`."),
  question("path_is_file", "Whether the path leads to a regular file.", "file"),
  question("path_is_dir", "Whether the path leads to a folder.", "folder"),
  native(
    "path_is_symlink(path: string) -> bool",
    "Whether the path itself is a symbolic link. A missing path is an error.",
    (path, vm) =>
      existingInfo(vm, "path_is_symlink", path, `Cannot inspect symlink status for '${path}'`, false).kind ===
      "link",
    READS,
  ),
  native(
    "file_size(path: string) -> int",
    "The size of a file in bytes.",
    (path, vm) => existingInfo(vm, "file_size", path, `Cannot get file size for '${path}'`).size,
    READS,
  ),
  native(
    "path_absolute(path: string) -> string",
    "The absolute path of something that exists, with every link followed.",
    (path, vm) => {
      existingInfo(vm, "path_absolute", path, `Cannot get absolute path for '${path}'`);
      return vm.host.files.realPath(path);
    },
    READS,
  ),
  ...aliased(
    native(
      "join_path(first: string, ...others: string) -> string",
      "Joins parts with the separator. An absolute part replaces those before it.",
      (first, others, vm) => joinPath(vm, [first, ...others]),
      READS,
    ),
    "path_join",
  ),
  native(
    "dirname(path: string) -> string",
    "The path without its last name.",
    (path, vm) => splitLast(vm, path).folder,
    READS,
  ),
  native(
    "basename(path: string) -> string",
    "The last name of the path.",
    (path, vm) => baseName(vm, path),
    READS,
  ),
  native(
    "path_extension(path: string) -> string",
    "What follows the last dot of the last name, or an empty string.",
    (path, vm) => extensionOf(vm, path),
    READS,
  ),
  native("os_getcwd() -> string", "The current folder.", (vm) => vm.host.files.currentFolder, READS),
  native(
    "os_chdir(path: string) -> bool",
    "Changes the current folder of this runtime and of the processes that it starts.",
    (path, vm) =>
      explaining(`Cannot change directory to '${path}'`, () => {
        const { files } = vm.host;
        const location = granted(vm, "fs-write", "os_chdir", path);
        const kind = files.info(location)?.kind;
        if (kind !== "folder") throw new FileError(kind ? "ENOTDIR" : "ENOENT", path);
        files.currentFolder = files.realPath(location);
        return true;
      }),
    WRITES,
  ),
];
