// Keeps each source's last object. A missing, stale, damaged or read-only cache costs only time.
import { createHash } from "node:crypto";
import { mkdirSync, readFileSync, renameSync, statSync, writeFileSync } from "node:fs";
import { isAbsolute, join, resolve } from "node:path";
import { SCRATCH } from "../../../toolchain/c/clang.js";
import type { CacheEntry, ObjectCache, Unit } from "../../../toolchain/c/compilation.js";
import { SDK_FILES } from "../../../toolchain/c/sdk.js";

/** An entry is this as a line of JSON, and then the object. Another version's is never taken, as its key differs. */
interface Heading {
  key: string;
  /** The digest of each file that was read, and of the object. */
  dependencies: Record<string, string>;
  object: string;
  log: string;
}

const VERSION = 1;

const digest = (data: string | Uint8Array): string =>
  createHash("sha256").update(data).digest("hex").slice(0, 32);

export interface CacheOptions {
  /** The module's folder, and the cache's. */
  folder: string;
  store: string;
  compiler: string;
  /** Whether the compiler's own headers are files of this machine, which may change. */
  isInstalled: boolean;
  /** Each variant has its own entries, so that changing between them compiles nothing. */
  variant: string;
}

export class DiskCache implements ObjectCache {
  private readonly began = Date.now();
  private readonly digests = new Map<string, string>();
  private readonly toolchain: string;

  constructor(private readonly options: CacheOptions) {
    this.toolchain = digest(JSON.stringify([VERSION, options.compiler, SDK_FILES]));
  }

  get(unit: Unit): CacheEntry | undefined {
    try {
      const bytes = readFileSync(this.fileOf(unit));
      const end = bytes.indexOf("\n");
      const heading = JSON.parse(bytes.toString("utf8", 0, end)) as Heading;
      const object = bytes.subarray(end + 1);
      const isCurrent =
        heading.key === this.keyOf(unit) &&
        heading.object === digest(object) &&
        Object.entries(heading.dependencies).every(([path, expected]) => this.digestOf(path) === expected);
      return isCurrent ? { object, log: heading.log } : undefined;
    } catch {
      return undefined;
    }
  }

  set(unit: Unit, { object, log }: CacheEntry, read: string[]): void {
    const { store, isInstalled } = this.options;
    const paths = read.filter(
      (path) => !isAbsolute(path) || (isInstalled && !path.includes(SCRATCH.slice(1))),
    );
    try {
      const dependencies = Object.fromEntries(paths.map((path) => [path, this.digestOf(path)]));
      // There is no telling which text of a file that was saved during the build the compiler saw.
      if (paths.some((path) => this.changedSinceStart(path))) return;
      const heading: Heading = { key: this.keyOf(unit), dependencies, object: digest(object), log };
      const partial = `${this.fileOf(unit)}.${process.pid}`;
      if (mkdirSync(store, { recursive: true })) writeFileSync(join(store, ".gitignore"), "*\n");
      writeFileSync(partial, Buffer.concat([Buffer.from(`${JSON.stringify(heading)}\n`), object]));
      renameSync(partial, this.fileOf(unit));
    } catch {
      // The next build compiles it again.
    }
  }

  private fileOf({ source }: Unit): string {
    return join(this.options.store, digest(`${this.options.variant}\0${source}`));
  }

  /** A new header can hide an old one without changing any file, and then `reached` changes. */
  private keyOf({ source, flags, reached }: Unit): string {
    return digest(JSON.stringify([this.toolchain, source, flags, reached]));
  }

  private digestOf(path: string): string {
    const found = this.digests.get(path) ?? digest(readFileSync(resolve(this.options.folder, path)));
    this.digests.set(path, found);
    return found;
  }

  private changedSinceStart(path: string): boolean {
    const { ctimeMs } = statSync(resolve(this.options.folder, path));
    return ctimeMs >= this.began && ctimeMs <= Date.now() + 1;
  }
}
