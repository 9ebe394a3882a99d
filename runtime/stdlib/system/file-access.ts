// Every builtin reaches files through here, where grants and limits are checked.
import { FileError, type OpenFile, type OpenMode, type OpenOptions } from "../../host/files.js";
import { MemoryFiles } from "../../host/memory-files.js";
import type { PathCapability } from "../../host/permissions.js";
import { fail } from "../../syntax/errors.js";
import type { Dict } from "../../values/dict.js";
import { reserve } from "../../values/meter.js";
import type { Vm } from "../../values/vm.js";
import { ByteBuilder } from "./byte-builder.js";
import { append, overwrite, tryTo } from "./in-place.js";
import { askedEncoding, savedText } from "./saved-text.js";

export const CHUNK_BYTES = 64 * 1024;
/** The most that is read or written between looks at the clock. */
const STRIDE_BYTES = 8 * 1024 * 1024;
const POLL_MS = 2;
/** One runtime may not use up the descriptors of the whole process. */
export const MAX_OPEN_FILES = 512;

export const READS = { capability: "fs-read" } as const;
export const WRITES = { capability: "fs-write" } as const;

/** The path to use for the builtin's work, once the grant is known to cover it. */
export function granted(
  vm: Vm,
  capability: PathCapability,
  builtin: string,
  path: string,
  followLast = true,
): string {
  const { files } = vm.host;
  vm.meter.checkClock();
  // Files that are kept in memory must not be a way around the memory limit.
  if (files instanceof MemoryFiles) files.capacity = Math.min(files.capacity, vm.meter.maxBytes);
  return vm.permissions.requirePath(files, capability, path, builtin, followLast);
}

/** Words a refusal by the file system as "what: reason". */
export function explaining<T>(what: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (error instanceof FileError) fail("IO", `${what}: ${error.reason}`);
    throw error;
  }
}

/** Repeats an attempt on a pipe or device until it is ready, or a limit ends the run. */
export function whenReady<T>(vm: Vm, attempt: () => T | undefined): T {
  for (;;) {
    vm.meter.checkClock();
    const outcome = attempt();
    if (outcome !== undefined) return outcome;
    vm.host.block?.(POLL_MS);
  }
}

function openFiles(): { files: Set<MeteredFile>; dispose(): void } {
  const files = new Set<MeteredFile>();
  return { files, dispose: () => files.forEach((file) => file.close()) };
}

/** An open file whose reads and writes are charged, and stop at the time limit. */
export class MeteredFile {
  readonly raw: OpenFile;

  /** `location` has been granted. */
  constructor(
    private readonly vm: Vm,
    location: string,
    mode: OpenMode,
    options?: OpenOptions,
  ) {
    const { files } = vm.state(openFiles);
    if (files.size >= MAX_OPEN_FILES) throw new FileError("EMFILE", location);
    // The path may be a terminal, a pipe that waits for our output, or the output itself.
    vm.host.flush();
    this.raw = vm.host.files.open(location, mode, { ...options, nonBlocking: vm.meter.counts });
    files.add(this);
  }

  /** What one read gives: nothing at the end of the file. */
  readChunk(size = CHUNK_BYTES, position?: number): Uint8Array {
    const chunk = new Uint8Array(size);
    const count = whenReady(this.vm, () => this.raw.read(chunk, position));
    this.vm.meter.spend(count >> 6);
    return count === size ? chunk : chunk.slice(0, count);
  }

  /** `limit` bytes, or fewer at the end of the file. */
  read(limit = Infinity, position?: number): Uint8Array {
    const { kind, size } = this.raw.info();
    const expected = kind === "file" ? Math.min(limit, Math.max(0, size - (position ?? 0))) : 0;
    reserve(expected);
    const known = new Uint8Array(expected);
    let filled = 0;
    const at = (offset: number): number | undefined =>
      position === undefined ? undefined : position + offset;
    while (filled < expected) {
      const stride = known.subarray(filled, filled + STRIDE_BYTES);
      const count = whenReady(this.vm, () => this.raw.read(stride, at(filled)));
      if (count === 0) return known.slice(0, filled);
      filled += count;
    }
    if (expected > 0) return known;
    // Pipes, devices and the files of /proc do not know their size.
    const all = new ByteBuilder();
    while (all.length < limit) {
      const chunk = this.readChunk(Math.min(CHUNK_BYTES, limit - all.length), at(all.length));
      if (chunk.length === 0) break;
      all.add(chunk);
    }
    return all.finish();
  }

  /** Visits the rest of the file without holding it. */
  scan(visit: (chunk: Uint8Array) => void): void {
    for (let chunk = this.readChunk(); chunk.length > 0; chunk = this.readChunk()) visit(chunk);
  }

  write(bytes: Uint8Array, position?: number): void {
    this.vm.meter.spend(bytes.length >> 6);
    for (let sent = 0; sent < bytes.length;) {
      const stride = bytes.subarray(sent, sent + STRIDE_BYTES);
      sent += whenReady(this.vm, () =>
        this.raw.write(stride, position === undefined ? undefined : position + sent),
      );
    }
  }

  /** Writes at a position, or appends. A regular file gets all of the bytes, or stays as it was. */
  writeWhole(bytes: Uint8Array, position?: number): void {
    if (this.raw.info().kind !== "file") return this.write(bytes, position);
    this.vm.meter.spend(bytes.length >> 6);
    if (position === undefined) append(this.raw, bytes);
    else overwrite(this.raw, bytes, position, false);
  }

  close(): void {
    if (this.vm.state(openFiles).files.delete(this)) this.raw.close();
  }

  /** Does the work, and closes. */
  use<T>(work: (file: MeteredFile) => T): T {
    try {
      return work(this);
    } finally {
      this.close();
    }
  }
}

export function openFile(vm: Vm, builtin: string, path: string, mode: OpenMode): MeteredFile {
  return new MeteredFile(vm, granted(vm, mode === "read" ? "fs-read" : "fs-write", builtin, path), mode);
}

/** `what` begins the message of a failure. */
export function withFile<T>(
  vm: Vm,
  builtin: string,
  path: string,
  mode: OpenMode,
  what: string,
  work: (file: MeteredFile) => T,
): T {
  return explaining(what, () => openFile(vm, builtin, path, mode).use(work));
}

export function readBytes(
  vm: Vm,
  builtin: string,
  path: string,
  what = `Cannot read file '${path}'`,
): Uint8Array {
  return withFile(vm, builtin, path, "read", what, (file) => file.read());
}

export function readText(
  vm: Vm,
  builtin: string,
  path: string,
  options?: Dict,
  what = `Cannot read file '${path}'`,
): string {
  const encoding = askedEncoding(builtin, options);
  return savedText(readBytes(vm, builtin, path, what), what, encoding);
}

/** Undefined if that is denied. Some files, such as the kernel's settings, may be written and not read. */
function openToUpdate(vm: Vm, location: string): MeteredFile | undefined {
  try {
    return new MeteredFile(vm, location, "update");
  } catch (error) {
    if (error instanceof FileError && error.systemCode === "EACCES") return undefined;
    throw error;
  }
}

/** A file that is there stays the same file, with its links and owners, and a failure leaves it as it was. */
export function replaceContents(vm: Vm, location: string, bytes: Uint8Array): void {
  const { files } = vm.host;
  const found = files.info(location);
  const old = found?.kind === "file" && found.size > 0 ? openToUpdate(vm, location) : undefined;
  if (old) {
    return old.use(({ raw }) => {
      vm.meter.spend(bytes.length >> 6);
      overwrite(raw, bytes, 0, true);
    });
  }
  new MeteredFile(vm, location, "write").use((file) => {
    try {
      file.write(bytes);
    } catch (error) {
      tryTo(() => (found ? file.raw.truncate(0) : files.removeFile(files.realPath(location))));
      throw error;
    }
  });
}

export function writeBytes(
  vm: Vm,
  builtin: string,
  path: string,
  bytes: Uint8Array,
  what = `Cannot write file '${path}'`,
): true {
  explaining(what, () => replaceContents(vm, granted(vm, "fs-write", builtin, path), bytes));
  return true;
}

/** Whether something is already at a path that the builtin may write. */
export function isTaken(vm: Vm, builtin: string, path: string): boolean {
  return vm.host.files.info(granted(vm, "fs-write", builtin, path)) !== undefined;
}
