import type { FileInfo, Files } from "../../host/files.js";
import { MemoryFiles } from "../../host/memory-files.js";
import type { Permissions } from "../../host/permissions.js";
import type { Account } from "../account.js";
import { refuse } from "./errno.js";

const FILE_GRANTS = ["fs-read", "fs-write", "fs-delete"] as const;

export type FileGrant = (typeof FILE_GRANTS)[number];

/** Where a module's path leads. */
export interface Place {
  readonly files: Files;
  readonly path: string;
}

export function existing({ files, path }: Place, followLinks = true): FileInfo {
  return files.info(path, followLinks) ?? refuse("ENOENT");
}

/** An instance's own files, which count against the memory limit and go when it does. */
class PrivateFiles extends MemoryFiles {
  constructor(private readonly account: Account) {
    super();
  }

  protected override take(bytes: number, path: string): void {
    // Running out of memory ends the run, so that comes before a full disk, which a module could ignore.
    this.account.checkRoom(bytes);
    super.take(bytes, path);
    if (bytes > 0) this.account.claim(bytes);
    else this.account.release(-bytes);
  }
}

/** A module sees one tree. A path inside a folder that it was granted is the host's, and the rest are private. */
export class Places {
  private readonly own: Files;
  private readonly granted: FileGrant[];

  constructor(
    private readonly host: Files,
    account: Account,
    private readonly permissions: Permissions,
  ) {
    this.own = new PrivateFiles(account);
    this.granted = FILE_GRANTS.filter((grant) => permissions.has(grant));
  }

  /** `path` is relative to the root that the module was given. */
  find(path: string): Place {
    const { host, own } = this;
    // C's library strips the leading slash, so a path from the current folder and one from the root look alike.
    const readings = this.granted.length > 0 ? [host.resolve(path), host.resolve("/", path)] : [];
    const allowed = readings.filter((reading) => this.granted.some((grant) => this.grants(grant, reading)));
    const best =
      allowed.find((reading) => host.kind(reading)) ??
      allowed.find((reading) => host.kind(host.parent(reading))) ??
      allowed.at(0);
    return best === undefined ? { files: own, path: own.resolve(path) } : { files: host, path: best };
  }

  require(grant: FileGrant, { files, path }: Place): void {
    if (files === this.host && !this.grants(grant, path)) refuse("EACCES");
  }

  /** For changing a name itself: a link that only leads into a granted folder is not in it. */
  requireName(grant: FileGrant, place: Place): void {
    this.require(grant, place);
    this.require(grant, { files: place.files, path: place.files.parent(place.path) });
  }

  private grants(grant: FileGrant, path: string): boolean {
    return this.permissions.allowsPath(this.host, grant, path);
  }
}
