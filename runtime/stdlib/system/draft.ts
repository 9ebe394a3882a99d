import { FileError, type FileInfo } from "../../host/files.js";
import type { Vm } from "../../values/vm.js";
import { granted, MeteredFile } from "./file-access.js";

/** A path such as /dev/stdout stands for a file that is open, whose holder would not follow a rename. */
export function namesOpenFile({ host: { files } }: Vm, path: string): boolean {
  return /^\/(dev\/(std(in|out|err)$|fd\/)|proc\/)/.test(files.resolve(path));
}

/** A file that is written under another name and then moved into place, so that nobody sees half of it. */
export class Draft {
  readonly file: MeteredFile;
  readonly temporary: string;
  private readonly target: string;

  /** A link at the path is itself replaced, by default. A file keeps its mode and owners, unless there is a `mode`. */
  constructor(
    private readonly vm: Vm,
    builtin: string,
    path: string,
    private readonly options: { mode?: number; followsLink?: boolean } = {},
  ) {
    const { files } = vm.host;
    const { mode, followsLink = false } = options;
    this.target = files.realPath(granted(vm, "fs-write", builtin, path, followsLink), followsLink);
    const found = files.info(this.target, false);
    if (found?.kind === "folder" || found?.kind === "other" || namesOpenFile(vm, path))
      throw new FileError(found?.kind === "folder" ? "EISDIR" : "EINVAL", path);
    const like: FileInfo | undefined = mode === undefined && found?.kind === "file" ? found : undefined;
    const unique = crypto.getRandomValues(new Uint32Array(3)).join("-");
    this.temporary = files.resolve(files.parent(this.target), `.scruff-${unique}.tmp`);
    this.file = new MeteredFile(vm, this.temporary, "create", { mode, like });
  }

  /** The contents are on the disk before they get the name, and the name before this returns. */
  publish(overwrite: boolean): void {
    const { files } = this.vm.host;
    // The mask of the process may have taken some bits away.
    if (this.options.mode !== undefined) files.setMode(this.temporary, this.options.mode);
    this.file.raw.sync();
    this.move(overwrite);
    files.syncFolder(files.parent(this.target));
  }

  /** Publishes without waiting for the disk. */
  move(overwrite: boolean): void {
    const { files } = this.vm.host;
    this.file.close();
    if (overwrite) files.rename(this.temporary, this.target);
    else files.link(this.temporary, this.target);
  }

  /** Call this whether or not it was published. */
  discard(): void {
    const { files } = this.vm.host;
    this.file.close();
    if (files.info(this.temporary)) files.removeFile(this.temporary);
  }

  /** Publishes what `write` writes, unless it fails. */
  complete<T>(overwrite: boolean, write: (file: MeteredFile) => T): T {
    try {
      const result = write(this.file);
      this.publish(overwrite);
      return result;
    } finally {
      this.discard();
    }
  }
}
