import { FileError } from "../../host/files.js";
import type { Vm } from "../../values/vm.js";
import { granted, MeteredFile } from "./file-access.js";

/** A file that is written under another name and then moved into place, so that nobody sees half of it. */
export class Draft {
  readonly file: MeteredFile;
  private readonly target: string;
  private readonly temporary: string;
  private readonly bits: number | undefined;

  /** Without `permissionBits`, a file that is replaced keeps its own. */
  constructor(
    private readonly vm: Vm,
    builtin: string,
    path: string,
    permissionBits?: number,
  ) {
    const { files } = vm.host;
    this.target = files.realPath(granted(vm, "fs-write", builtin, path));
    const replaced = files.info(this.target);
    if (replaced && replaced.kind !== "file")
      throw new FileError(replaced.kind === "folder" ? "EISDIR" : "EINVAL", path);
    const unique = crypto.getRandomValues(new Uint32Array(3)).join("-");
    this.temporary = files.resolve(files.parent(this.target), `.scruff-${unique}.tmp`);
    this.bits = permissionBits ?? replaced?.mode;
    this.file = new MeteredFile(vm, this.temporary, "create", this.bits);
  }

  publish(overwrite: boolean): void {
    const { files } = this.vm.host;
    // The mask of the process may have taken some bits away.
    if (this.bits !== undefined) files.setMode(this.temporary, this.bits & 0o777);
    this.file.raw.sync();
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
