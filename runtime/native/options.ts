import { fail } from "../syntax/errors.js";

/** What a module may reach. It gets nothing by default, and never more than the script that loads it. */
export interface ModuleGrants {
  /** Reading the program's globals: all of them, or those named. */
  readonly vm?: boolean | readonly string[];
  /** Host files, through WASI: all that the script may use, or those in these folders. */
  readonly "fs-read"?: boolean | readonly string[];
  readonly "fs-write"?: boolean | readonly string[];
  readonly "fs-delete"?: boolean | readonly string[];
  /** Environment variables, through WASI: all that the script may read, or those named. */
  readonly "env-read"?: boolean | readonly string[];
}

export const MODULE_GRANTS = ["vm", "fs-read", "fs-write", "fs-delete", "env-read"] as const;

export interface ModuleOptions {
  readonly grants?: ModuleGrants;
  /** The module is refused unless its bytes have this SHA-256, in hex. */
  readonly sha256?: string;
  /** Whose WASI gives it files and streams. Only the host can choose Wasmer's, which keeps fewer promises. */
  readonly wasi?: "scruff" | "wasmer";
  /** A `MemFS` of @wasmer/wasi, to share with the module as its root. It needs `wasi: "wasmer"`. */
  readonly memfs?: object;
}

export function usesWasmer({ wasi }: ModuleOptions): boolean {
  return wasi === "wasmer";
}

export const MEMBER_KINDS = ["static", "getter", "setter"] as const;

export type MemberKind = (typeof MEMBER_KINDS)[number];

/** What a module says of itself, as plain JSON data. */
export interface ModuleInfo {
  name: string;
  /** 0 for a module with plain numeric exports. */
  abi: number;
  /** `signature` is null for a function that declares none. One that is only a method is named `Type.method`. */
  functions: { name: string; signature: string | null; doc: string; kind?: MemberKind }[];
  /** `value` is the text that `print` gives. */
  properties: { name: string; type: string; value: string }[];
  types: { name: string; methods: string[] }[];
  /** The grants that its imports could make use of. */
  access: (keyof ModuleGrants)[];
  /** Whether it imports WASI. */
  wasi: boolean;
}

/** Grants go by the file's name, which need not be the mapping's. */
export function importName(label: string): string {
  const file = label.slice(Math.max(label.lastIndexOf("/"), label.lastIndexOf("\\")) + 1);
  return file.endsWith(".wasm") ? file.slice(0, -".wasm".length) : file;
}

/** A misspelt grant or pin must not pass for none. */
export function checkOptions(
  { grants = {}, sha256, wasi = "scruff", memfs }: ModuleOptions,
  label: string,
): void {
  const refuse = (reason: string): never => fail("INVALID_ARGUMENT", `Cannot load ${label}: ${reason}`);
  if (sha256 !== undefined && (typeof sha256 !== "string" || !/^[\da-f]{64}$/i.test(sha256))) {
    refuse("a SHA-256 pin is 64 hexadecimal digits");
  }
  if (wasi !== "scruff" && wasi !== "wasmer") refuse(`its WASI is 'scruff' or 'wasmer', not '${wasi}'`);
  if (memfs !== undefined && wasi !== "wasmer") refuse("a 'memfs' needs the option wasi: 'wasmer'");
  for (const [name, grant] of Object.entries(grants) as [string, unknown][]) {
    if (!(MODULE_GRANTS as readonly string[]).includes(name)) {
      refuse(`a module cannot be granted '${name}', only ${MODULE_GRANTS.join(", ")}`);
    }
    // What it wrote would go to memory, and be lost.
    if (wasi === "wasmer" && grant && name.startsWith("fs-"))
      refuse(`Wasmer's WASI cannot reach the host's files, so it cannot be granted '${name}'`);
    const isList = Array.isArray(grant) && grant.every((item) => typeof item === "string");
    if (!isList && typeof grant !== "boolean" && grant !== undefined) {
      refuse(`the grant '${name}' must be true, false or a list of strings`);
    }
  }
}
