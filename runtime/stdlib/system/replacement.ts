import { FileError, isSameFile, type FileInfo } from "../../host/files.js";
import type { Vm } from "../../values/vm.js";
import { ByteBuilder } from "./byte-builder.js";
import { Draft, namesOpenFile } from "./draft.js";
import { granted, MeteredFile, replaceContents } from "./file-access.js";
import { tryTo } from "./in-place.js";

function unfinished(): { all: Set<Replacement>; dispose(): void } {
  const all = new Set<Replacement>();
  return { all, dispose: () => all.forEach((replacement) => replacement.discard()) };
}

/**
 * New contents for a path, which arrive in parts. A file that is there stays as it was until `commit`. As with any
 * other write, links are followed, a read-only file refuses, and a pipe or a device takes the parts as they come.
 */
export class Replacement {
  /** The file that is, or will be, at the path. */
  readonly target: FileInfo;
  private readonly location: string;
  readonly existed: boolean;
  private readonly draft: Draft | undefined;
  private readonly sink: MeteredFile | ByteBuilder;
  /** The draft, or else the target. */
  private readonly written: FileInfo;

  /** `mode` is for a new file. */
  constructor(
    private readonly vm: Vm,
    builtin: string,
    private readonly path: string,
    mode?: number,
  ) {
    const { files } = vm.host;
    const location = granted(vm, "fs-write", builtin, path);
    const found = files.info(location);
    this.existed = found !== undefined;
    // To open a file for appending asks whether it may be written, and changes nothing.
    const file = new MeteredFile(vm, location, found?.kind === "file" ? "append" : "write", { mode });
    this.target = file.raw.info();
    // The script may change its current folder before it commits.
    this.location = found?.kind === "other" ? location : files.realPath(location);
    if (found?.kind === "file") {
      file.close();
      this.draft = this.newDraft(builtin);
      this.sink = this.draft?.file ?? new ByteBuilder();
    } else {
      this.sink = file;
    }
    this.written = this.draft?.file.raw.info() ?? this.target;
    vm.state(unfinished).all.add(this);
  }

  /** Whether to read that file would be to read this one. */
  involves(file: FileInfo): boolean {
    return isSameFile(file, this.target) || isSameFile(file, this.written);
  }

  write(part: Uint8Array): void {
    if (this.sink instanceof ByteBuilder) this.sink.add(part.slice());
    else this.sink.write(part);
  }

  /** Gives up the descriptor, once all is written. */
  close(): void {
    if (this.sink instanceof MeteredFile) this.sink.close();
  }

  commit(): void {
    const { vm, sink, draft, location } = this;
    this.close();
    if (sink instanceof ByteBuilder) replaceContents(vm, location, sink.finish());
    if (draft && !this.movedIntoPlace(draft)) {
      const bytes = new MeteredFile(vm, draft.temporary, "read").use((file) => file.read());
      replaceContents(vm, location, bytes);
    }
    vm.state(unfinished).all.delete(this);
    draft?.discard();
  }

  /** Does nothing after `commit`. */
  discard(): void {
    const { files } = this.vm.host;
    if (!this.vm.state(unfinished).all.delete(this)) return;
    tryTo(() => {
      this.close();
      this.draft?.discard();
      if (!this.existed && isSameFile(this.target, files.info(this.location)))
        files.removeFile(this.location);
    });
  }

  /** Undefined where the file may be written and its folder may not. */
  private newDraft(builtin: string): Draft | undefined {
    try {
      return new Draft(this.vm, builtin, this.location, { followsLink: true });
    } catch (error) {
      if (error instanceof FileError && error.systemCode !== "ENOSPC") return undefined;
      throw error;
    }
  }

  /** False if the file would lose its other names or its owners, or is mounted where it is. */
  private movedIntoPlace(draft: Draft): boolean {
    const { target, written } = this;
    if (target.links > 1 || target.user !== written.user || target.group !== written.group) return false;
    if (namesOpenFile(this.vm, this.path)) return false;
    try {
      draft.move(true);
      return true;
    } catch (error) {
      if (error instanceof FileError) return false;
      throw error;
    }
  }
}
