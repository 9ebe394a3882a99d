import type { OpenFile } from "../../host/files.js";
import { refuse } from "./errno.js";
import type { Place } from "./places.js";

export const ROOT = 3;
const MAX_DESCRIPTORS = 256;
export const FileType = { other: 0, terminal: 2, folder: 3, file: 4, link: 7 } as const;

/** The rights that the module has given up. */
interface Restraint {
  dropped?: bigint;
}

export interface TerminalDescriptor extends Restraint {
  readonly kind: "terminal";
  /** Absent for standard input, which is always at its end. */
  readonly write?: (bytes: Uint8Array) => void;
}

export interface FileDescriptor extends Restraint {
  readonly kind: "file";
  readonly place: Place;
  readonly file: OpenFile;
  readonly reads: boolean;
  readonly writes: boolean;
  /** WASI's `fdflags`. */
  flags: number;
  position: number;
}

export interface FolderDescriptor extends Restraint {
  readonly kind: "folder";
  /** As the module spelt it, from its root. */
  readonly path: string;
  /** Paths from any other folder must stay inside it. */
  readonly isRoot?: boolean;
  /** The rights that the module has given up for whatever it opens from here. */
  droppedBelow?: bigint;
  /** The listing that `fd_readdir` is working through. */
  names?: string[];
}

export type Descriptor = TerminalDescriptor | FileDescriptor | FolderDescriptor;

/** What a module has open. */
export class Descriptors {
  private readonly open: (Descriptor | undefined)[];

  constructor(outputs: readonly ((bytes: Uint8Array) => void)[]) {
    const terminals = outputs.map((write): Descriptor => ({ kind: "terminal", write }));
    this.open = [{ kind: "terminal" }, ...terminals, { kind: "folder", path: ".", isRoot: true }];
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

  require(fd: number, rights: bigint): void {
    if (rights & (this.get(fd).dropped ?? 0n)) refuse("ENOTCAPABLE");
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
