import type { FileInfo, OpenFile } from "../../host/files.js";
import { refuse } from "./errno.js";
import type { Place } from "./places.js";

export const ROOT = 3;
const MAX_DESCRIPTORS = 256;
export const FileType = { other: 0, terminal: 2, folder: 3, file: 4, link: 7 } as const;

export interface TerminalDescriptor {
  readonly kind: "terminal";
  /** Absent for standard input, which is always at its end. */
  readonly write?: (bytes: Uint8Array) => void;
}

export interface FileDescriptor {
  readonly kind: "file";
  readonly place: Place;
  readonly file: OpenFile;
  readonly reads: boolean;
  readonly writes: boolean;
  appends: boolean;
  position: number;
}

export interface FolderDescriptor {
  readonly kind: "folder";
  /** As the module spelt it, from its root. */
  readonly path: string;
  /** The listing that `fd_readdir` is working through. */
  names?: string[];
}

export type Descriptor = TerminalDescriptor | FileDescriptor | FolderDescriptor;

/** What a module has open. */
export class Descriptors {
  private readonly open: (Descriptor | undefined)[];

  constructor(write: (stream: "stdout" | "stderr", text: string) => void) {
    const outputs = (["stdout", "stderr"] as const).map((stream): Descriptor => {
      // One character may arrive over several writes.
      const decoder = new TextDecoder("utf-8", { ignoreBOM: true });
      return { kind: "terminal", write: (bytes) => write(stream, decoder.decode(bytes, { stream: true })) };
    });
    this.open = [{ kind: "terminal" }, ...outputs, { kind: "folder", path: "." }];
  }

  get(fd: number): Descriptor {
    return this.open[fd] ?? refuse("EBADF");
  }

  file(fd: number): FileDescriptor {
    const found = this.get(fd);
    return found.kind === "file" ? found : refuse(found.kind === "folder" ? "EISDIR" : "ESPIPE");
  }

  folder(fd: number): FolderDescriptor {
    const found = this.get(fd);
    return found.kind === "folder" ? found : refuse("ENOTDIR");
  }

  /** `make` is called only if there is room. */
  add(make: () => Descriptor): number {
    let fd = ROOT + 1;
    while (this.open[fd]) fd++;
    if (fd >= MAX_DESCRIPTORS) refuse("EMFILE");
    this.open[fd] = make();
    return fd;
  }

  close(fd: number): void {
    const found = this.get(fd);
    this.open[fd] = undefined;
    if (found.kind === "file") found.file.close();
  }

  renumber(from: number, to: number): void {
    const moved = this.get(from);
    if (from === to) return;
    this.close(to);
    this.open[to] = moved;
    this.open[from] = undefined;
  }

  closeAll(): void {
    this.open.forEach((found, fd) => found && this.close(fd));
  }
}

/** Programs compare inode numbers to tell files apart, and the Host has none to give. */
export function inodeOf(path: string): bigint {
  let hash = 1;
  for (let i = 0; i < path.length; i++) hash = (hash * 131 + path.charCodeAt(i)) % 35_184_372_088_777;
  return BigInt(hash + 1);
}

export function writeFileStat(record: DataView, path: string, info: FileInfo): void {
  record.setBigUint64(8, inodeOf(path), true);
  record.setUint8(16, FileType[info.kind]);
  record.setBigUint64(24, 1n, true);
  record.setBigUint64(32, BigInt(info.size), true);
  [info.accessedMs, info.modifiedMs, info.createdMs].forEach((ms, i) => {
    record.setBigUint64(40 + 8 * i, BigInt(Math.round(ms)) * 1_000_000n, true);
  });
}
