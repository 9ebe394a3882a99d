import { fail } from "../syntax/errors.js";
import { FileError, type Files } from "./files.js";

/** Each is granted by the flag `--allow-NAME`. */
export const CAPABILITIES = [
  "fs-read",
  "fs-write",
  "fs-delete",
  "process-exec",
  "shell-exec",
  "env-read",
  "env-write",
  "net-client",
  "net-server",
  "database",
  "clock",
  "random",
] as const;

export type Capability = (typeof CAPABILITIES)[number];

/** `true` grants all of a capability; a list narrows it to those folders, hosts or variables. */
export type Grants = { readonly [Name in Capability]?: boolean | readonly string[] };

export const ALL_GRANTS: Grants = Object.fromEntries(CAPABILITIES.map((name) => [name, true]));

const PATH_CAPABILITIES = ["fs-read", "fs-write", "fs-delete", "database"] as const;

export type PathCapability = (typeof PATH_CAPABILITIES)[number];
export type HostCapability = "net-client" | "net-server";
export type VariableCapability = "env-read" | "env-write";

function takesPaths(capability: Capability): capability is PathCapability {
  return (PATH_CAPABILITIES as readonly string[]).includes(capability);
}

/** The name that Kujo's denials use. */
function longName(capability: Capability): string {
  return capability.replace("fs-", "filesystem-").replace("net-", "network-");
}

function deny(capability: Capability, action: string, subject?: string): never {
  const [what, list] = subject === undefined ? ["", ""] : [` on '${subject}'`, `=${subject}`];
  fail(
    "PERMISSION_DENIED",
    `Capability denied: ${longName(capability)} required for ${action}${what}; rerun with --allow-${capability}${list}`,
  );
}

/** Splits `host`, `host:port`, `[::1]:port` or `::1`, and spells the host as a URL would. */
function splitAddress(address: string): [host: string, port: string | undefined] {
  const [, host = `[${address}]`, port] = /^(\[.*\]|[^:]*)(?::(\d+))?$/.exec(address) ?? [];
  const plain = /^[^/\\@?#*]+$/.test(host) && URL.canParse(`http://${host}`);
  return [plain ? new URL(`http://${host}`).hostname : host.toLowerCase(), port];
}

function coversAddress(granted: string, wanted: string): boolean {
  const [grantedHost, grantedPort] = splitAddress(granted);
  const [host, port] = splitAddress(wanted);
  const sameHost = grantedHost.startsWith("*.") ? host.endsWith(grantedHost.slice(1)) : host === grantedHost;
  return sameHost && (grantedPort === undefined || grantedPort === port);
}

function coversName(granted: string, wanted: string): boolean {
  return granted.endsWith("*") ? wanted.startsWith(granted.slice(0, -1)) : granted === wanted;
}

export class Permissions {
  private realFolders: Map<Capability, readonly string[]> | undefined;

  /** `publicOnly` keeps a blanket `net-client` grant away from loopback, private and link-local addresses. */
  constructor(
    readonly grants: Grants,
    readonly publicOnly = false,
  ) {
    for (const capability of ["process-exec", "shell-exec", "clock", "random"] as const) {
      // Reading a list as "everything" would grant more than its author meant.
      if (Array.isArray(grants[capability])) fail("INVALID_ARGUMENT", `--allow-${capability} takes no list`);
    }
  }

  /** Whether some of the capability is granted. */
  has(capability: Capability): boolean {
    const grant = this.grants[capability];
    return grant === true || (Array.isArray(grant) && grant.length > 0);
  }

  /** Fails unless some of the capability is granted. `action` names what needed it. */
  require(capability: Capability, action: string): void {
    if (!this.has(capability)) deny(capability, action);
  }

  allowsPath(files: Files, capability: PathCapability, path: string): boolean {
    return this.grantedPath(files, capability, path, true) !== undefined;
  }

  /**
   * Fails unless the place that the path leads to, through `..` and links, is granted. Use the path that it
   * returns, which takes no detours. `followLast` is false for work on a link itself, such as deleting it.
   */
  requirePath(
    files: Files,
    capability: PathCapability,
    path: string,
    action: string,
    followLast = true,
  ): string {
    this.require(capability, action);
    return this.grantedPath(files, capability, path, followLast) ?? deny(capability, action, path);
  }

  /** Whether something at or below the path could be read. */
  mayReadWithin(files: Files, path: string): boolean {
    const folders = this.scopes(files, "fs-read");
    if (folders === true) return true;
    const real = files.realPath(path, false);
    return folders.some((folder) => files.isInside(real, folder) || files.isInside(folder, real));
  }

  /** `host` is a name or an address; an IPv6 address may have its brackets or not. */
  requireHost(capability: HostCapability, host: string, port: number, action: string): void {
    this.require(capability, action);
    const address = `${/^[^[].*:|^:/.test(host) ? `[${host}]` : host}:${port}`;
    if (!this.covers(capability, address, coversAddress)) deny(capability, action, address);
  }

  allowsVariable(capability: VariableCapability, name: string): boolean {
    return this.covers(capability, name, coversName);
  }

  requireVariable(capability: VariableCapability, name: string, action: string): void {
    this.require(capability, action);
    if (!this.covers(capability, name, coversName)) deny(capability, action, name);
  }

  /** What both these permissions and `wanted` allow. Its folders are real paths. */
  intersect(files: Files, wanted: Grants): Permissions {
    const other = new Permissions(wanted);
    const common = CAPABILITIES.map((capability) => {
      const [ours, theirs] = [this.scopes(files, capability), other.scopes(files, capability)];
      if (ours === true || theirs === true) return [capability, ours === true ? theirs : ours] as const;
      const covers = takesPaths(capability)
        ? (folder: string, path: string) => files.isInside(path, folder)
        : capability.startsWith("net-")
          ? coversAddress
          : coversName;
      const within = (items: readonly string[], bounds: readonly string[]): string[] =>
        items.filter((item) => bounds.some((bound) => covers(bound, item)));
      return [capability, [...new Set([...within(theirs, ours), ...within(ours, theirs)])]] as const;
    });
    const granted = common.filter(([, grant]) => grant === true || grant.length > 0);
    return new Permissions(Object.fromEntries(granted), this.publicOnly);
  }

  private grantedPath(
    files: Files,
    capability: PathCapability,
    path: string,
    followLast: boolean,
  ): string | undefined {
    const folders = this.scopes(files, capability);
    if (folders === true) return path;
    if (folders.length === 0) return undefined;
    try {
      const real = files.realPath(path, followLast);
      return folders.some((folder) => files.isInside(real, folder)) ? real : undefined;
    } catch (error) {
      // A path that cannot be followed is not known to be inside.
      if (error instanceof FileError) return undefined;
      throw error;
    }
  }

  private covers(capability: Capability, wanted: string, test: typeof coversName): boolean {
    const grant = this.grants[capability];
    return grant === true || (Array.isArray(grant) && grant.some((granted: string) => test(granted, wanted)));
  }

  /** Folders are all fixed at the first look, so neither `os_chdir` nor a moved link can change them later. */
  private scopes(files: Files, capability: Capability): true | readonly string[] {
    const listOf = (name: Capability): readonly string[] => {
      const grant = this.grants[name];
      return Array.isArray(grant) ? grant : [];
    };
    this.realFolders ??= new Map(
      PATH_CAPABILITIES.map((name) => [name, listOf(name).map((folder) => files.realPath(folder))]),
    );
    return this.grants[capability] === true || (this.realFolders.get(capability) ?? listOf(capability));
  }
}
