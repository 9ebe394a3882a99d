// The system calls that name a file.
import { call, type System } from "./calls.js";
import { APPEND_FLAG, READ_RIGHT, WRITE_RIGHT } from "./descriptor-calls.js";
import { writeFileStat, type Descriptor } from "./descriptors.js";
import { refuse } from "./errno.js";
import { MAX_PATH_BYTES } from "./guest.js";
import type { Place } from "./places.js";

const CREATE = 1;
const FOLDER_ONLY = 2;
const EXCLUSIVE = 4;
const TRUNCATE = 8;
const FOLLOW_LINKS = 1;
/** Finding a file takes many calls to the operating system. */
const PATH_FUEL = 200;

function pathAt(
  { descriptors, guest, account }: System,
  fd: number,
  address: number,
  length: number,
): string {
  const folder = descriptors.folder(fd).path;
  const name = guest.path(address, length);
  const path = folder === "." || name.startsWith("/") ? name : `${folder}/${name}`;
  account.spend(PATH_FUEL + path.length);
  account.meter.checkClock();
  return path.length > MAX_PATH_BYTES ? refuse("ENAMETOOLONG") : path;
}

function placeAt(system: System, fd: number, address: number, length: number): Place {
  return system.places.find(pathAt(system, fd, address, length));
}

function open(
  { places }: System,
  given: string,
  flags: number,
  rights: bigint,
  appends: boolean,
): Descriptor {
  const place = places.find(given);
  const { files, path } = place;
  const writes = (rights & WRITE_RIGHT) !== 0n;
  const reads = (rights & READ_RIGHT) !== 0n || !writes;
  const kind = files.info(path)?.kind;
  if (kind && flags & CREATE && flags & EXCLUSIVE) refuse("EEXIST");
  if (kind === "folder") return flags & (CREATE | TRUNCATE) ? refuse("EISDIR") : { kind, path: given };
  if (flags & FOLDER_ONLY) refuse(kind ? "ENOTDIR" : "ENOENT");
  if (!kind && !(flags & CREATE)) refuse("ENOENT");
  // A pipe or a device could stop the thread for ever.
  if (kind === "other") refuse("EACCES");
  if (reads) places.require("fs-read", place);
  if (writes || !kind || flags & TRUNCATE) places.require("fs-write", place);
  if (!kind || flags & TRUNCATE) files.open(path, "write").close();
  const file = files.open(path, writes ? "update" : "read");
  return { kind: "file", place, file, reads, writes, appends, position: 0 };
}

export const PATH_CALLS = {
  path_open: call(
    "iiiiiIIii",
    (system, fd, _lookup, address, length, flags, rights, _inherited, fdFlags, out) => {
      const path = pathAt(system, fd, address, length);
      const result = system.guest.record(out, 4);
      const appends = (fdFlags & APPEND_FLAG) !== 0;
      result.setUint32(
        0,
        system.descriptors.add(() => open(system, path, flags, rights, appends)),
        true,
      );
    },
  ),
  path_filestat_get: call("iiiii", (system, fd, lookup, address, length, out) => {
    const { files, path } = placeAt(system, fd, address, length);
    const info = files.info(path, (lookup & FOLLOW_LINKS) !== 0) ?? refuse("ENOENT");
    writeFileStat(system.guest.blank(out, 64), path, info);
  }),
  path_create_directory: call("iii", (system, fd, address, length) => {
    const place = placeAt(system, fd, address, length);
    const { files, path } = place;
    if (files.info(path, false)) refuse("EEXIST");
    if (files.kind(files.parent(path)) !== "folder") refuse("ENOENT");
    system.places.require("fs-write", place);
    files.makeFolder(path);
  }),
  path_remove_directory: call("iii", (system, fd, address, length) => {
    const place = placeAt(system, fd, address, length);
    system.places.requireName("fs-delete", place);
    place.files.removeFolder(place.path);
  }),
  path_unlink_file: call("iii", (system, fd, address, length) => {
    const place = placeAt(system, fd, address, length);
    system.places.requireName("fs-delete", place);
    place.files.removeFile(place.path);
  }),
  path_rename: call("iiiiii", (system, fromFd, fromAddress, fromLength, toFd, toAddress, toLength) => {
    const from = placeAt(system, fromFd, fromAddress, fromLength);
    const to = placeAt(system, toFd, toAddress, toLength);
    if (from.files !== to.files) refuse("EXDEV");
    // Without the right to read it, a file could be moved to where it can be read.
    for (const grant of ["fs-read", "fs-delete"] as const) system.places.requireName(grant, from);
    system.places.requireName("fs-write", to);
    from.files.rename(from.path, to.path);
  }),
  // Links are followed and never shown. Programs take this error to mean "not a link".
  path_readlink: call("iiiiii", () => refuse("EINVAL")),
};
