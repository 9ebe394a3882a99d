import { FileError, isSameFile } from "../../host/files.js";
import { fail } from "../../syntax/errors.js";
import { native, type Builtin } from "../../values/builtin.js";
import { List } from "../../values/list.js";
import { compareText } from "../../values/text.js";
import type { Vm } from "../../values/vm.js";
import { stringsOf } from "../support/arguments.js";
import { Draft } from "./draft.js";
import {
  explaining,
  granted,
  isTaken,
  MeteredFile,
  readBytes,
  READS,
  readText,
  withFile,
  writeBytes,
  WRITES,
} from "./file-access.js";
import { Replacement } from "./replacement.js";
import { concurrency } from "./tasks.js";
import { toBytes } from "../support/utf8.js";
import { askedEncoding, continuing, lossySavedText, savedLines } from "./saved-text.js";
import { promiseOf } from "./waits.js";

const DELETES = { capability: "fs-delete" } as const;

function refuseToReplace(vm: Vm, builtin: string, path: string, overwrite = false): void {
  if (overwrite || !isTaken(vm, builtin, path)) return;
  fail("IO", `Cannot write file '${path}': file already exists (pass overwrite=true to replace it)`);
}

/** The first bytes of a file that is being appended to, if it has any and the system lets them be read. */
function headOf(vm: Vm, appended: MeteredFile, path: string): Uint8Array {
  const { kind, size } = appended.raw.info();
  try {
    // A file with wide units has an even size.
    if (kind === "file" && size > 0 && size % 2 === 0)
      return new MeteredFile(vm, granted(vm, "fs-write", "append_file", path), "read").use((file) =>
        file.readChunk(4),
      );
  } catch (error) {
    if (!(error instanceof FileError)) throw error;
  }
  return new Uint8Array();
}

function copyFile(vm: Vm, source: string, destination: string): void {
  const { files } = vm.host;
  const from = granted(vm, "fs-read", "copy_file", source);
  const to = granted(vm, "fs-write", "copy_file", destination);
  new MeteredFile(vm, from, "read").use((input) => {
    const info = input.raw.info();
    if (info.kind === "folder") throw new FileError("EISDIR", source);
    if (info.kind === "file" && isSameFile(info, files.info(to))) throw new FileError("EINVAL", source);
    const output = new Replacement(vm, "copy_file", destination, info.mode & 0o777);
    try {
      input.scan((chunk) => output.write(chunk));
      output.commit();
    } finally {
      output.discard();
    }
  });
}

function renameFile(vm: Vm, from: string, to: string): void {
  const { files } = vm.host;
  const [source, destination] = [from, to].map((path) => granted(vm, "fs-write", "rename_file", path, false));
  // Moving a file to where it can be read is a way of reading it.
  if (vm.permissions.mayReadWithin(files, destination)) granted(vm, "fs-read", "rename_file", from, false);
  files.rename(source, destination);
}

export const fileBuiltins: readonly Builtin[] = [
  native(
    "read_file(path: string, options?: dict) -> string",
    "The text of a UTF-8 or UTF-16 file, without a byte-order mark. The option `encoding` reads others, such as `windows-1252`.",
    (path, options, vm) => readText(vm, "read_file", path, options),
    READS,
  ),
  native(
    "read_file_lossy(path: string, options?: dict) -> string",
    "Like `read_file`, with U+FFFD in place of bytes that are not valid.",
    (path, options, vm) =>
      lossySavedText(readBytes(vm, "read_file_lossy", path), askedEncoding("read_file_lossy", options)),
    READS,
  ),
  native(
    "read_lines(path: string, options?: dict) -> array",
    "The lines of what `read_file` gives, without their endings.",
    (path, options, vm) => new List(savedLines(readText(vm, "read_lines", path, options))),
    READS,
  ),
  native(
    "read_binary_file(path: string) -> bytes",
    "The bytes of a file.",
    (path, vm) => readBytes(vm, "read_binary_file", path),
    READS,
  ),
  native(
    "write_file(path: string, text: string, overwrite?: bool) -> bool",
    "Writes a text file. An existing file is an error unless `overwrite` is true.",
    (path, text, overwrite, vm) => {
      refuseToReplace(vm, "write_file", path, overwrite);
      return writeBytes(vm, "write_file", path, toBytes(text));
    },
    WRITES,
  ),
  native(
    "write_binary_file(path: string, data: bytes, overwrite?: bool) -> bool",
    "Writes bytes to a file. An existing file is an error unless `overwrite` is true.",
    (path, data, overwrite, vm) => {
      refuseToReplace(vm, "write_binary_file", path, overwrite);
      return writeBytes(vm, "write_binary_file", path, data, `Cannot write binary file '${path}'`);
    },
    WRITES,
  ),
  native(
    "write_file_atomic(path: string, data: string | bytes, overwrite?: bool) -> bool",
    "Like `write_file`, but a crash leaves either the old file or the whole new one. A link at the path is replaced, not followed.",
    (path, data, overwrite = false, vm) => {
      refuseToReplace(vm, "write_file_atomic", path, overwrite);
      explaining(`Cannot write file '${path}'`, () =>
        new Draft(vm, "write_file_atomic", path).complete(overwrite, (file) => file.write(toBytes(data))),
      );
      return true;
    },
    WRITES,
  ),
  native(
    "append_file(path: string, text: string) -> bool",
    "Adds text to the end of a file, which is made if it is missing. A UTF-16 file stays UTF-16.",
    (path, text, vm) => {
      withFile(vm, "append_file", path, "append", `Cannot open file '${path}'`, (file) =>
        file.writeWhole(continuing(headOf(vm, file, path), text)),
      );
      return true;
    },
    WRITES,
  ),
  native(
    "copy_file(source: string, destination: string) -> bool",
    "Copies a file, replacing the destination. It also needs `fs-read`.",
    (source, destination, vm) => {
      explaining(`Cannot copy file '${source}' to '${destination}'`, () => copyFile(vm, source, destination));
      return true;
    },
    WRITES,
  ),
  native(
    "rename_file(from: string, to: string) -> bool",
    "Moves a file or a folder.",
    (from, to, vm) => {
      explaining(`Cannot rename file '${from}' to '${to}'`, () => renameFile(vm, from, to));
      return true;
    },
    WRITES,
  ),
  native(
    "delete_file(path: string) -> bool",
    "Deletes a file, or a link itself.",
    (path, vm) => {
      const what = `Cannot delete file '${path}'`;
      const location = granted(vm, "fs-delete", "delete_file", path, false);
      if (vm.host.files.info(location, false)?.kind === "folder") fail("IO", `${what}: path is a directory`);
      explaining(what, () => vm.host.files.removeFile(location));
      return true;
    },
    DELETES,
  ),
  native(
    "list_dir(path: string) -> array",
    "The names in a folder, sorted.",
    (path, vm) =>
      explaining(
        `Cannot list directory '${path}'`,
        () => new List(vm.host.files.list(granted(vm, "fs-read", "list_dir", path)).sort(compareText)),
      ),
    READS,
  ),
  native(
    "create_dir(path: string) -> bool",
    "Makes a folder and any missing parents.",
    (path, vm) => {
      const location = granted(vm, "fs-write", "create_dir", path);
      explaining(`Cannot create directory '${path}'`, () => vm.host.files.makeFolder(location));
      return true;
    },
    WRITES,
  ),
  native(
    "os_rmdir(path: string) -> bool",
    "Removes an empty folder.",
    (path, vm) => {
      const location = granted(vm, "fs-delete", "os_rmdir", path, false);
      explaining(`Cannot remove directory '${path}'`, () => vm.host.files.removeFolder(location));
      return true;
    },
    DELETES,
  ),
  // A local file is read in less time than it takes to hand the work to another thread.
  native(
    "async_read_file(path: string, options?: dict) -> promise",
    "A promise of the text of a file.",
    (path, options, vm) =>
      promiseOf(() => readText(vm, "async_read_file", path, options, `Failed to read file '${path}'`)),
    READS,
  ),
  native(
    "async_read_files(paths: array, limit?: int, options?: dict) -> promise",
    "A promise of the texts of the files, in order.",
    (list, limit, options, vm) => {
      const paths = stringsOf("async_read_files: paths", list);
      concurrency(vm, "async_read_files", limit);
      let total = 0;
      const read = (path: string, index: number): string => {
        const text = readText(
          vm,
          "async_read_files",
          path,
          options,
          `Failed to read file '${path}' (index ${index})`,
        );
        vm.meter.checkSize((total += text.length));
        return text;
      };
      return promiseOf(() => new List(paths.map(read)));
    },
    READS,
  ),
  native(
    "async_write_file(path: string, text: string) -> promise",
    "Writes a text file, replacing any that is there. The promise resolves to true.",
    (path, text, vm) =>
      promiseOf(() =>
        writeBytes(vm, "async_write_file", path, toBytes(text), `Failed to write file '${path}'`),
      ),
    WRITES,
  ),
  native(
    "async_write_files(paths: array, texts: array, limit?: int) -> promise",
    "Writes each text to its path. The promise resolves to an array of true.",
    (pathList, textList, limit, vm) => {
      const name = "async_write_files";
      const [paths, texts] = [stringsOf(`${name}: paths`, pathList), stringsOf(`${name}: texts`, textList)];
      if (paths.length !== texts.length) {
        fail(
          "INVALID_ARGUMENT",
          `${name}: paths and texts must have the same length, got ${paths.length} and ${texts.length}`,
        );
      }
      concurrency(vm, name, limit);
      const write = (path: string, index: number): true =>
        writeBytes(vm, name, path, toBytes(texts[index]), `Failed to write file '${path}' (index ${index})`);
      return promiseOf(() => new List(paths.map(write)));
    },
    WRITES,
  ),
];
