// The system calls that name a file.
import { call, type System } from "./calls.js";
import type { Descriptor, FolderDescriptor } from "./descriptors.js";
import { refuse } from "./errno.js";
import { newTimes, writeFileStat } from "./file-info.js";
import { MAX_PATH_BYTES } from "./guest.js";
import { existing, type Place } from "./places.js";
import { READ_RIGHT, rights, WRITE_RIGHT } from "./rights.js";

const CREATE = 1;
const FOLDER_ONLY = 2;
const EXCLUSIVE = 4;
const TRUNCATE = 8;
const FOLLOW_LINKS = 1;
/** Finding a file takes many calls to the operating system. */
const PATH_FUEL = 200;

const CREATE_RIGHT = rights("path_create_file");
const TRUNCATE_RIGHT = rights("path_filestat_set_size");
const RENAME_TARGET_RIGHT = rights("path_rename_target");

/** A place, and what the spelling of its path says. */
interface Named extends Place {
  /** From the module's root. */
  readonly spelling: string;
  /** It ends in a slash or a dot, as only a folder's name may. */
  readonly namesFolder: boolean;
  /** It ends in `.` or `..`, which is no name to remove or replace. */
  readonly endsInDots: boolean;
}

function leavesFolder(names: readonly string[]): boolean {
  let depth = 0;
  return names.some((name) => (depth += name === ".." ? -1 : name === "." ? 0 : 1) < 0);
}

function placeAt(
  { descriptors, guest, account, places }: System,
  fd: number,
  address: number,
  length: number,
): Named {
  const folder = descriptors.folder(fd);
  const given = guest.path(address, length);
  const spelling = folder.path === "." ? given : `${folder.path}/${given}`;
  account.spend(PATH_FUEL + spelling.length);
  account.meter.checkClock();
  if (spelling.length > MAX_PATH_BYTES) refuse("ENAMETOOLONG");
  const names = given.split("/").filter(Boolean);
  if (!folder.isRoot && (given.startsWith("/") || leavesFolder(names))) refuse("ENOTCAPABLE");
  const endsInDots = names.at(-1) === "." || names.at(-1) === "..";
  const namesFolder = endsInDots || given.endsWith("/");
  const { files, path } = places.find(spelling);
  if (namesFolder && (files.info(path)?.kind ?? "folder") !== "folder") refuse("ENOTDIR");
  return { files, path, spelling, namesFolder, endsInDots };
}

/** For a call that removes or replaces the name itself. */
function nameAt(system: System, fd: number, address: number, length: number): Named {
  const place = placeAt(system, fd, address, length);
  if (place.namesFolder && place.files.info(place.path, false)?.kind === "link") refuse("ENOTDIR");
  return place.endsInDots ? refuse("EINVAL") : place;
}

function isUnfollowedLink({ files, path, namesFolder }: Named, lookup: number): boolean {
  return !(lookup & FOLLOW_LINKS) && !namesFolder && files.info(path, false)?.kind === "link";
}

function open(
  { places }: System,
  { droppedBelow: dropped }: FolderDescriptor,
  place: Named,
  how: number,
  wanted: bigint,
  flags: number,
): Descriptor {
  const { files, path } = place;
  const writes = (wanted & WRITE_RIGHT) !== 0n;
  const reads = (wanted & READ_RIGHT) !== 0n || !writes;
  const kind = files.info(path)?.kind;
  if (kind && how & CREATE && how & EXCLUSIVE) refuse("EEXIST");
  if (kind === "folder") {
    if (writes || how & (CREATE | TRUNCATE)) refuse("EISDIR");
    return { kind, path: place.spelling, dropped, droppedBelow: dropped };
  }
  if (how & FOLDER_ONLY) refuse(kind ? "ENOTDIR" : "ENOENT");
  if (!kind && !(how & CREATE)) refuse("ENOENT");
  if (place.namesFolder) refuse("EISDIR");
  // A pipe or a device could stop the thread for ever.
  if (kind === "other") refuse("EACCES");
  if (reads) places.require("fs-read", place);
  if (writes || !kind || how & TRUNCATE) places.require("fs-write", place);
  if (!kind || how & TRUNCATE) files.open(path, "write").close();
  const file = files.open(path, writes ? "update" : "read");
  return { kind: "file", place, file, reads, writes, flags, position: 0, dropped };
}

export const PATH_CALLS = {
  path_open: call("iiiiiIIii", (system, fd, lookup, address, length, how, wanted, _inherited, flags, out) => {
    const { descriptors, guest } = system;
    const place = placeAt(system, fd, address, length);
    descriptors.require(fd, (how & CREATE ? CREATE_RIGHT : 0n) | (how & TRUNCATE ? TRUNCATE_RIGHT : 0n));
    if (isUnfollowedLink(place, lookup)) refuse("ELOOP");
    const result = guest.record(out, 4);
    result.setUint32(
      0,
      descriptors.add(() => open(system, descriptors.folder(fd), place, how, wanted, flags)),
      true,
    );
  }),
  path_filestat_get: call("iiiii", (system, fd, lookup, address, length, out) => {
    const place = placeAt(system, fd, address, length);
    writeFileStat(system.guest.blank(out, 64), existing(place, !isUnfollowedLink(place, lookup)));
  }),
  path_filestat_set_times: call(
    "iiiiIIi",
    (system, fd, lookup, address, length, accessed, modified, flags) => {
      const place = placeAt(system, fd, address, length);
      if (isUnfollowedLink(place, lookup)) refuse("ENOTSUP");
      const times = newTimes(existing(place), accessed, modified, flags);
      system.places.require("fs-write", place);
      place.files.setTimes(place.path, ...times);
    },
  ),
  path_create_directory: call("iii", (system, fd, address, length) => {
    const place = placeAt(system, fd, address, length);
    const { files, path } = place;
    if (files.info(path, false)) refuse("EEXIST");
    if (files.kind(files.parent(path)) !== "folder") refuse("ENOENT");
    system.places.require("fs-write", place);
    files.makeFolder(path);
  }),
  path_remove_directory: call("iii", (system, fd, address, length) => {
    const place = nameAt(system, fd, address, length);
    system.places.requireName("fs-delete", place);
    place.files.removeFolder(place.path);
  }),
  path_unlink_file: call("iii", (system, fd, address, length) => {
    const place = nameAt(system, fd, address, length);
    system.places.requireName("fs-delete", place);
    place.files.removeFile(place.path);
  }),
  path_rename: call("iiiiii", (system, fromFd, fromAddress, fromLength, toFd, toAddress, toLength) => {
    const from = nameAt(system, fromFd, fromAddress, fromLength);
    const to = nameAt(system, toFd, toAddress, toLength);
    system.descriptors.require(toFd, RENAME_TARGET_RIGHT);
    if (to.namesFolder && existing(from).kind !== "folder") refuse("ENOTDIR");
    if (from.files !== to.files) refuse("EXDEV");
    // Without the right to read it, a file could be moved to where it can be read.
    for (const grant of ["fs-read", "fs-delete"] as const) system.places.requireName(grant, from);
    system.places.requireName("fs-write", to);
    from.files.rename(from.path, to.path);
  }),
  // Links are followed and never shown. Programs take this error to mean "not a link".
  path_readlink: call("iiiiii", () => refuse("EINVAL")),
};
