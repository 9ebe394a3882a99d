import type { Zip } from "fflate";
import { fail } from "../../../syntax/errors.js";
import { native, type Builtin } from "../../../values/builtin.js";
import { List } from "../../../values/list.js";
import { Opaque } from "../../../values/opaque.js";
import { compareText } from "../../../values/text.js";
import type { Vm } from "../../../values/vm.js";
import { explaining, granted, openFile, withFile, WRITES, type MeteredFile } from "../file-access.js";
import { baseName, joinPath } from "../paths.js";
import { fflate } from "./deflate.js";
import { extract } from "./extract.js";

declare module "../../../values/native-types.js" {
  interface NativeTypes {
    ziparchive: ZipArchive;
  }
}

/** What the format holds without its Zip64 extension, which fflate does not write. */
const MAX_ENTRIES = 0xffff;
const MAX_BYTES = 0xffffffff;
/** About what fflate keeps for each entry until the archive is closed. */
const ENTRY_BYTES = 1024;

class ZipArchive extends Opaque {
  readonly typeName = "ziparchive";
  private readonly file: MeteredFile;
  private readonly realPath: string;
  private readonly names = new Set<string>();
  private readonly unwritten: Uint8Array[] = [];
  private zip: Zip | undefined = new fflate.exports.Zip((_error, chunk) => this.unwritten.push(chunk));
  private size = 0;

  constructor(
    private readonly vm: Vm,
    private readonly path: string,
  ) {
    super();
    this.file = explaining(`Failed to create zip file '${path}'`, () =>
      openFile(vm, "zip_create", path, "write"),
    );
    this.realPath = vm.host.files.realPath(path);
  }

  override trace(): number {
    return this.names.size * ENTRY_BYTES;
  }

  addFile(builtin: string, source: string, name: string): void {
    const what = `Failed to read source file '${source}'`;
    withFile(this.vm, builtin, source, "read", what, (file) => {
      // The archive may lie in the folder that is being added to it.
      if (this.vm.host.files.realPath(source) === this.realPath) return;
      if (file.raw.info().kind === "folder") fail("IO", `${what}: path is a directory`);
      const entry = new fflate.exports.ZipDeflate(name);
      let size = 0;
      this.start(name).add(entry);
      file.scan((chunk) => {
        this.checkSize((size += chunk.length));
        entry.push(chunk);
        this.flush();
      });
      entry.push(new Uint8Array(), true);
    });
    this.flush();
  }

  /** `within` holds the real paths of the folders above, so that a link to one of them is not followed for ever. */
  addFolder(source: string, prefix = "", within: readonly string[] = []): void {
    const { vm } = this;
    const { files } = vm.host;
    const folder = files.realPath(granted(vm, "fs-read", "zip_add_dir", source));
    if (within.includes(folder)) return;
    for (const name of explaining(`Failed to read directory '${source}'`, () => files.list(folder)).sort(
      compareText,
    )) {
      const path = joinPath(vm, [source, name]);
      if (files.kind(granted(vm, "fs-read", "zip_add_dir", path)) !== "folder") {
        this.addFile("zip_add_dir", path, prefix + name);
        continue;
      }
      const entry = new fflate.exports.ZipPassThrough(`${prefix}${name}/`);
      this.start(entry.filename).add(entry);
      entry.push(new Uint8Array(), true);
      this.addFolder(path, entry.filename, [...within, folder]);
    }
  }

  close(): void {
    (this.zip ?? fail("IO", "Zip archive has already been closed")).end();
    this.zip = undefined;
    this.file.use(() => this.flush());
  }

  private start(name: string): Zip {
    if (!this.zip) fail("IO", "Zip archive has been closed");
    if (this.names.has(name))
      fail("INVALID_ARGUMENT", `Failed to start zip entry '${name}': duplicate file name`);
    if (this.names.size === MAX_ENTRIES) fail("IO", `A zip archive holds at most ${MAX_ENTRIES} entries`);
    this.vm.meter.allocate(ENTRY_BYTES);
    this.names.add(name);
    return this.zip;
  }

  private checkSize(size: number): void {
    if (size >= MAX_BYTES) fail("IO", "A zip archive, and each file in it, must be smaller than 4 GB");
  }

  private flush(): void {
    for (const chunk of this.unwritten.splice(0)) {
      this.checkSize((this.size += chunk.length));
      explaining(`Failed to write zip file '${this.path}'`, () => this.file.write(chunk));
    }
  }
}

const ZIPS = { ...WRITES, needs: [fflate] };

export const zipBuiltins: readonly Builtin[] = [
  native(
    "zip_create(path: string) -> ziparchive",
    "Starts a zip file. It is complete after `zip_close`.",
    (path, vm) => new ZipArchive(vm, path),
    ZIPS,
  ),
  native(
    "zip_add_file(archive: ziparchive, path: string) -> bool",
    "Adds a file under its last name. It also needs `fs-read`.",
    (archive, path, vm) => {
      archive.addFile("zip_add_file", path, baseName(vm, path));
      return true;
    },
    ZIPS,
  ),
  native(
    "zip_add_dir(archive: ziparchive, path: string) -> bool",
    "Adds all that is in a folder, under paths relative to it. It also needs `fs-read`.",
    (archive, path) => {
      archive.addFolder(path);
      return true;
    },
    ZIPS,
  ),
  native(
    "zip_close(archive: ziparchive) -> bool",
    "Completes a zip file.",
    (archive) => {
      archive.close();
      return true;
    },
    ZIPS,
  ),
  native(
    "unzip(path: string, folder: string) -> array",
    "Extracts up to 1024 entries of 16 MB each and 64 MB in all, and returns the files' paths. Links, and names that leave the folder, are refused. It also needs `fs-read`.",
    (path, folder, vm) => new List(extract(vm, path, folder)),
    ZIPS,
  ),
];
