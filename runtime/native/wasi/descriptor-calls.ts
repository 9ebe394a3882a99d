// The system calls on what is already open.
import { call, type System } from "./calls.js";
import { FileType, ROOT, type Descriptor, type FileDescriptor } from "./descriptors.js";
import { refuse } from "./errno.js";
import { newTimes, writeFileStat } from "./file-info.js";
import { existing } from "./places.js";
import { ALL_RIGHTS, READ_RIGHT, RIGHTS_BY_KIND, WRITE_RIGHT } from "./rights.js";

export const APPEND_FLAG = 1;
/** Either asks that each write reach the disk. */
const SYNC_FLAGS = 2 | 16;
const ENTRY_HEADER_BYTES = 24;
const encoder = new TextEncoder();

function offset(value: bigint): number {
  return value >= 0n && value <= 2n ** 52n ? Number(value) : refuse("EINVAL");
}

function readAt({ guest }: System, open: FileDescriptor, vectors: number, count: number, at: number): number {
  if (!open.reads) refuse("EBADF");
  return guest.transfer(vectors, count, (piece, done) => open.file.read(piece, at + done) ?? 0);
}

function writeAt(
  { guest, account }: System,
  open: FileDescriptor,
  vectors: number,
  count: number,
  at: number,
): number {
  if (!open.writes) refuse("EBADF");
  const written = guest.transfer(vectors, count, (piece, done) => open.file.write(piece, at + done) ?? 0);
  if (open.flags & SYNC_FLAGS) {
    open.file.sync();
    account.meter.checkClock();
  }
  return written;
}

function read(system: System, fd: number, vectors: number, count: number): number {
  const found = system.descriptors.get(fd);
  if (found.kind === "terminal") return found.write ? refuse("EBADF") : 0;
  const open = system.descriptors.file(fd);
  const done = readAt(system, open, vectors, count, open.position);
  open.position += done;
  return done;
}

function write(system: System, fd: number, vectors: number, count: number): number {
  const found = system.descriptors.get(fd);
  if (found.kind === "terminal") {
    const send = found.write ?? refuse("EBADF");
    return system.guest.transfer(vectors, count, (piece) => (send(piece), piece.length));
  }
  const open = system.descriptors.file(fd);
  if (open.flags & APPEND_FLAG) open.position = open.file.info().size;
  const done = writeAt(system, open, vectors, count, open.position);
  open.position += done;
  return done;
}

function resize({ descriptors, account }: System, fd: number, newSize: (size: number) => number): void {
  const { file, writes } = descriptors.file(fd);
  if (!writes) refuse("EBADF");
  file.truncate(newSize(file.info().size));
  account.meter.checkClock();
}

function sync({ descriptors, account }: System, fd: number): void {
  const found = descriptors.get(fd);
  if (found.kind === "file") found.file.sync();
  account.meter.checkClock();
}

/** Fills the buffer with entries from number `cookie` on. The last may be cut short, as WASI has it. */
function readFolder(system: System, fd: number, buffer: Uint8Array, cookie: number): number {
  const folder = system.descriptors.folder(fd);
  const place = system.places.find(folder.path);
  system.places.require("fs-read", place);
  if (cookie === 0 || !folder.names) {
    folder.names = [".", "..", ...place.files.list(place.path)];
    system.account.spend(folder.names.length);
  }
  let used = 0;
  for (let i = cookie; i < folder.names.length && used < buffer.length; i++) {
    system.account.spend(16);
    const info = place.files.info(place.files.resolve(place.path, folder.names[i]), folder.names[i] === ".");
    const name = encoder.encode(folder.names[i]);
    const entry = new Uint8Array(ENTRY_HEADER_BYTES + name.length);
    const header = new DataView(entry.buffer);
    header.setBigUint64(0, BigInt(i + 1), true);
    header.setBigUint64(8, BigInt(info?.inode ?? 0), true);
    header.setUint32(16, name.length, true);
    header.setUint8(20, FileType[info?.kind ?? "other"]);
    entry.set(name, ENTRY_HEADER_BYTES);
    buffer.set(entry.subarray(0, buffer.length - used), used);
    used = Math.min(buffer.length, used + entry.length);
  }
  return used;
}

/** Its own rights, and those that it passes on. */
function rightsOf(found: Descriptor): [bigint, bigint] {
  let lacks = found.dropped ?? 0n;
  if (found.kind === "file") lacks |= (found.reads ? 0n : READ_RIGHT) | (found.writes ? 0n : WRITE_RIGHT);
  const below = found.kind === "folder" ? ALL_RIGHTS & ~(found.droppedBelow ?? 0n) : 0n;
  return [RIGHTS_BY_KIND[found.kind] & ~lacks, below];
}

export const DESCRIPTOR_CALLS = {
  fd_read: call("iiii", (system, fd, vectors, count, out) =>
    system.guest.setU32(out, read(system, fd, vectors, count)),
  ),
  fd_write: call("iiii", (system, fd, vectors, count, out) =>
    system.guest.setU32(out, write(system, fd, vectors, count)),
  ),
  fd_pread: call("iiiIi", (system, fd, vectors, count, at, out) => {
    system.guest.setU32(out, readAt(system, system.descriptors.file(fd), vectors, count, offset(at)));
  }),
  fd_pwrite: call("iiiIi", (system, fd, vectors, count, at, out) => {
    system.guest.setU32(out, writeAt(system, system.descriptors.file(fd), vectors, count, offset(at)));
  }),
  fd_seek: call("iIii", ({ descriptors, guest }, fd, distance, whence, out) => {
    const open = descriptors.file(fd);
    const from = [0, open.position, open.file.info().size][whence] ?? refuse("EINVAL");
    guest.setU64(out, (open.position = offset(BigInt(from) + distance)));
  }),
  fd_tell: call("ii", ({ descriptors, guest }, fd, out) => guest.setU64(out, descriptors.file(fd).position)),
  fd_close: call("i", ({ descriptors }, fd) => descriptors.close(fd)),
  fd_renumber: call("ii", ({ descriptors }, from, to) => descriptors.renumber(from, to)),
  fd_sync: call("i", sync),
  fd_datasync: call("i", sync),
  fd_advise: call("iIIi", ({ descriptors }, fd) => descriptors.file(fd)),
  fd_allocate: call("iII", (system, fd, at, length) =>
    resize(system, fd, (size) => Math.max(size, offset(at + length))),
  ),
  fd_filestat_set_size: call("iI", (system, fd, size) => resize(system, fd, () => offset(size))),
  fd_filestat_get: call("ii", ({ descriptors, places, guest }, fd, out) => {
    const found = descriptors.get(fd);
    const record = guest.blank(out, 64);
    if (found.kind === "terminal") return record.setUint8(16, FileType.terminal);
    writeFileStat(record, found.kind === "file" ? found.file.info() : existing(places.find(found.path)));
  }),
  fd_filestat_set_times: call("iIIi", (system, fd, accessed, modified, flags) => {
    const found = system.descriptors.get(fd);
    if (found.kind === "terminal") refuse("EBADF");
    const place = found.kind === "file" ? found.place : system.places.find(found.path);
    const times = newTimes(
      found.kind === "file" ? found.file.info() : existing(place),
      accessed,
      modified,
      flags,
    );
    system.places.require("fs-write", place);
    if (found.kind === "file") found.file.setTimes(...times);
    else place.files.setTimes(place.path, ...times);
    system.account.meter.checkClock();
  }),
  fd_fdstat_get: call("ii", ({ descriptors, guest }, fd, out) => {
    const found = descriptors.get(fd);
    const record = guest.blank(out, 24);
    record.setUint8(0, FileType[found.kind]);
    record.setUint16(2, found.kind === "file" ? found.flags : 0, true);
    rightsOf(found).forEach((bits, i) => record.setBigUint64(8 + 8 * i, bits, true));
  }),
  fd_fdstat_set_flags: call("ii", ({ descriptors }, fd, flags) => {
    const found = descriptors.get(fd);
    if (found.kind === "file") found.flags = flags;
  }),
  fd_fdstat_set_rights: call("iII", ({ descriptors }, fd, own, below) => {
    const found = descriptors.get(fd);
    const [held, heldBelow] = rightsOf(found);
    if (own & ~held || below & ~heldBelow) refuse("ENOTCAPABLE");
    found.dropped = ALL_RIGHTS & ~own;
    if (found.kind === "folder") found.droppedBelow = ALL_RIGHTS & ~below;
  }),
  fd_prestat_get: call("ii", ({ guest }, fd, out) => {
    if (fd !== ROOT) refuse("EBADF");
    guest.blank(out, 8).setUint32(4, "/".length, true);
  }),
  fd_prestat_dir_name: call("iii", ({ guest }, fd, out, length) => {
    if (fd !== ROOT) refuse("EBADF");
    if (length === 0) refuse("ENAMETOOLONG");
    encoder.encodeInto("/", guest.bytes(out, length));
  }),
  fd_readdir: call("iiiIi", (system, fd, buffer, length, cookie, out) => {
    system.guest.setU32(out, readFolder(system, fd, system.guest.bytes(buffer, length), offset(cookie)));
  }),
};
