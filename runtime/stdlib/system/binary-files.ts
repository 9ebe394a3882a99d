import { fail } from "../../syntax/errors.js";
import { native, type Builtin } from "../../values/builtin.js";
import { Dict } from "../../values/dict.js";
import type { Vm } from "../../values/vm.js";
import { inRange } from "../support/arguments.js";
import { Draft } from "./draft.js";
import {
  explaining,
  granted,
  isTaken,
  READS,
  withFile,
  writeBytes,
  WRITES,
  type MeteredFile,
} from "./file-access.js";
import { existingInfo } from "./paths.js";
import { toBytes } from "../support/utf8.js";

function offsetIn(what: string, value: number): number {
  return Math.trunc(Math.min(inRange(what, value, 0), Number.MAX_SAFE_INTEGER));
}

function readRange(vm: Vm, builtin: string, path: string, offset: number, count: number): Uint8Array {
  const [start, limit] = [offsetIn(`${builtin}: offset`, offset), offsetIn(`${builtin}: count`, count)];
  // A pipe or a device has no positions, but can be read from its start.
  return withFile(vm, builtin, path, "read", `Cannot open file '${path}'`, (file) =>
    file.read(limit, start || undefined),
  );
}

function change(
  vm: Vm,
  builtin: string,
  path: string,
  mode: "append" | "update",
  work: (file: MeteredFile) => void,
): true {
  withFile(vm, builtin, path, mode, `Cannot open file '${path}'`, work);
  return true;
}

export const binaryFileBuiltins: readonly Builtin[] = [
  native(
    "io_read_bytes(path: string, count: float) -> bytes",
    "Up to `count` bytes from the start of a file.",
    (path, count, vm) => readRange(vm, "io_read_bytes", path, 0, count),
    READS,
  ),
  native(
    "io_read_at(path: string, offset: float, count: float) -> bytes",
    "Up to `count` bytes from an offset in a file.",
    (path, offset, count, vm) => readRange(vm, "io_read_at", path, offset, count),
    READS,
  ),
  native(
    "io_seek_read(path: string, offset: float) -> bytes",
    "The bytes from an offset to the end of a file.",
    (path, offset, vm) => readRange(vm, "io_seek_read", path, offset, Infinity),
    READS,
  ),
  native(
    "io_write_bytes(path: string, data: bytes) -> bool",
    "Writes bytes to a file, replacing any that is there.",
    (path, data, vm) => writeBytes(vm, "io_write_bytes", path, data, `Cannot write bytes to file '${path}'`),
    WRITES,
  ),
  native(
    "io_append_bytes(path: string, data: bytes) -> bool",
    "Adds bytes to the end of a file, which is made if it is missing.",
    (path, data, vm) => change(vm, "io_append_bytes", path, "append", (file) => file.writeWhole(data)),
    WRITES,
  ),
  native(
    "io_write_at(path: string, data: bytes, offset: float) -> bool",
    "Overwrites part of an existing file.",
    (path, data, offset, vm) =>
      change(vm, "io_write_at", path, "update", (file) =>
        file.writeWhole(data, offsetIn("io_write_at: offset", offset)),
      ),
    WRITES,
  ),
  native(
    "io_truncate(path: string, size: float) -> bool",
    "Cuts a file to a size, or pads it with zeros.",
    (path, size, vm) =>
      change(vm, "io_truncate", path, "update", (file) =>
        file.raw.truncate(offsetIn("io_truncate: size", size)),
      ),
    WRITES,
  ),
  native(
    "io_copy_range(source: string, destination: string, offset: float, count: float) -> bool",
    "Writes part of one file as the whole of another. It also needs `fs-read`.",
    (source, destination, offset, count, vm) => {
      const bytes = readRange(vm, "io_copy_range", source, offset, count);
      return writeBytes(vm, "io_copy_range", destination, bytes, `Cannot create file '${destination}'`);
    },
    WRITES,
  ),
  native(
    "io_file_metadata(path: string) -> dict",
    "A file's `size`, `is_file`, `is_dir`, `readonly`, `mode` and `device_id`, and `modified`, `created` and `accessed` in Unix seconds.",
    (path, vm) => {
      const info = existingInfo(vm, "io_file_metadata", path, `Cannot get metadata for '${path}'`);
      const seconds = (milliseconds: number): number => Math.floor(milliseconds / 1000);
      return Dict.of({
        size: info.size,
        is_file: info.kind === "file",
        is_dir: info.kind === "folder",
        readonly: (info.mode & 0o222) === 0,
        mode: info.mode,
        device_id: String(info.device),
        modified: seconds(info.modifiedMs),
        created: seconds(info.createdMs),
        accessed: seconds(info.accessedMs),
      });
    },
    READS,
  ),
  native(
    "io_set_permissions(path: string, mode: int) -> dict",
    "Sets a file's POSIX mode, and returns `requested_mode`, `actual_mode` and `verified`.",
    (path, mode, vm) => {
      inRange("io_set_permissions: mode", mode, 0, 0o777);
      const location = granted(vm, "fs-write", "io_set_permissions", path);
      explaining(`Cannot set permissions for '${path}'`, () => vm.host.files.setMode(location, mode));
      const actual = (vm.host.files.info(location)?.mode ?? 0) & 0o777;
      return Dict.of({ requested_mode: mode, actual_mode: actual, verified: actual === mode });
    },
    WRITES,
  ),
  native(
    "io_write_private_file(path: string, data: string | bytes, mode: int) -> dict",
    "Makes a new file that only its owner can ever open, and returns `path`, `mode` and `verified`.",
    (path, data, mode, vm) => {
      const name = "io_write_private_file";
      if ((inRange(`${name}: mode`, mode, 0, 0o700) & 0o077) !== 0) {
        fail(
          "INVALID_ARGUMENT",
          `${name}: mode must give nothing to group or others, got 0o${mode.toString(8)}`,
        );
      }
      if (isTaken(vm, name, path)) fail("IO", `Refusing to overwrite private file '${path}'`);
      const what = `Cannot atomically write private file '${path}'`;
      explaining(what, () =>
        new Draft(vm, name, path, { mode }).complete(false, (file) => {
          if (file.raw.info().mode & 0o077)
            fail("IO", `${what}: this file system cannot keep a file private`);
          file.write(toBytes(data));
        }),
      );
      return Dict.of({ path, mode, verified: true });
    },
    WRITES,
  ),
];
