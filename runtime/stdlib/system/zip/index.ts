import type { Zip, ZipInputFile } from "fflate";
import type { FileInfo } from "../../../host/files.js";
import { fail } from "../../../syntax/errors.js";
import { native, type Builtin } from "../../../values/builtin.js";
import { List } from "../../../values/list.js";
import { Opaque } from "../../../values/opaque.js";
import { compareText } from "../../../values/text.js";
import type { Vm } from "../../../values/vm.js";
import { explaining, granted, withFile, WRITES } from "../file-access.js";
import { baseName, joinPath } from "../paths.js";
import { Replacement } from "../replacement.js";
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
/** Info-ZIP reads the names of entries that were made on MS-DOS in its code page, even if they are marked as UTF-8. */
const MADE_ON_UNIX = 3;
const [UNIX_FILE, UNIX_FOLDER, DOS_FOLDER] = [0o100000, 0o40000, 0x10];

/** As on Kujo, a new archive that is never closed is completed. One that may be partial replaces no old file. */
function newArchives(): { open: Set<ZipArchive>; dispose(): void } {
  const open = new Set<ZipArchive>();
  return { open, dispose: () => open.forEach((archive) => archive.close()) };
}

class ZipArchive extends Opaque {
  readonly typeName = "ziparchive";
  private readonly output: Replacement;
  private readonly names = new Set<string>();
  private readonly unwritten: Uint8Array[] = [];
  private zip: Zip | undefined = new fflate.exports.Zip((_error, chunk) => this.unwritten.push(chunk));
  private size = 0;
  /** Why it cannot be used, if that is not that it was closed. */
  private ended: string | undefined;

  constructor(
    private readonly vm: Vm,
    private readonly path: string,
  ) {
    super();
    this.output = explaining(
      `Failed to create zip file '${path}'`,
      () => new Replacement(vm, "zip_create", path),
    );
    if (!this.output.existed) vm.state(newArchives).open.add(this);
  }

  override trace(): number {
    return this.names.size * ENTRY_BYTES;
  }

  addFile(builtin: string, source: string, name: string): void {
    const what = `Failed to read source file '${source}'`;
    withFile(this.vm, builtin, source, "read", what, (file) => {
      const info = file.raw.info();
      // The archive may lie in the folder that is being added to it.
      if (this.output.involves(info)) return;
      if (info.kind === "folder") fail("IO", `${what}: path is a directory`);
      const entry = new fflate.exports.ZipDeflate(name);
      let size = 0;
      this.add(entry, info, () => {
        file.scan((chunk) => {
          this.checkSize((size += chunk.length));
          entry.push(chunk);
          this.flush();
        });
        entry.push(new Uint8Array(), true);
      });
    });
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
      const info = files.info(granted(vm, "fs-read", "zip_add_dir", path));
      if (info?.kind !== "folder") {
        this.addFile("zip_add_dir", path, prefix + name);
        continue;
      }
      const entry = new fflate.exports.ZipPassThrough(`${prefix}${name}/`);
      this.add(entry, info, () => entry.push(new Uint8Array(), true));
      this.addFolder(path, entry.filename, [...within, folder]);
    }
  }

  close(): void {
    const zip = this.zip ?? fail("IO", this.ended ?? "Zip archive has already been closed");
    this.stop();
    this.writing(() => zip.end());
    this.writing(() => explaining(this.cannotWrite, () => this.output.commit()));
  }

  private stop(): void {
    this.zip = undefined;
    this.vm.state(newArchives).open.delete(this);
  }

  private get cannotWrite(): string {
    return `Failed to write zip file '${this.path}'`;
  }

  /** An archive cannot go on after half of an entry, and must not then take the place of a sound one. */
  private writing(work: () => void): void {
    try {
      work();
      this.flush();
    } catch (error) {
      this.stop();
      this.ended = `Zip archive '${this.path}' was given up after an earlier failure`;
      this.output.discard();
      throw error;
    }
  }

  private add(entry: ZipInputFile, { kind, mode }: FileInfo, fill: () => void): void {
    const { zip } = this;
    const name = entry.filename;
    if (!zip) fail("IO", this.ended ?? "Zip archive has been closed");
    if (this.names.has(name))
      fail("INVALID_ARGUMENT", `Failed to start zip entry '${name}': duplicate file name`);
    if (this.names.size === MAX_ENTRIES) fail("IO", `A zip archive holds at most ${MAX_ENTRIES} entries`);
    this.vm.meter.allocate(ENTRY_BYTES);
    this.names.add(name);
    const [type, dos] = kind === "folder" ? [UNIX_FOLDER, DOS_FOLDER] : [UNIX_FILE, 0];
    Object.assign(entry, { os: MADE_ON_UNIX, attrs: ((type | (mode & 0o777)) << 16) | dos });
    this.writing(() => {
      zip.add(entry);
      fill();
    });
  }

  private checkSize(size: number): void {
    if (size >= MAX_BYTES) fail("IO", "A zip archive, and each file in it, must be smaller than 4 GB");
  }

  private flush(): void {
    for (const chunk of this.unwritten.splice(0)) {
      this.checkSize((this.size += chunk.length));
      explaining(this.cannotWrite, () => this.output.write(chunk));
    }
  }
}

const ZIPS = { ...WRITES, needs: [fflate] };

export const zipBuiltins: readonly Builtin[] = [
  native(
    "zip_create(path: string) -> ziparchive",
    "Starts a zip file. It is complete after `zip_close`, and only then replaces a file that is there.",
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
    "Extracts up to 1024 entries of 16 MB each and 64 MB in all, and returns the files' paths. Links, and names that leave the folder, are refused, and a refusal changes nothing. It also needs `fs-read`.",
    (path, folder, vm) => new List(extract(vm, path, folder)),
    ZIPS,
  ),
];
