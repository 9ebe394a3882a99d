export interface Diagnostic {
  severity: "error" | "warning" | "note";
  message: string;
  /** A key of `files`. Absent when the trouble has no place in them. */
  file?: string;
  /** Lines and columns count from 1, and columns count characters. */
  line?: number;
  column?: number;
}

export interface Progress {
  stage: "load" | "compile";
  /** Bytes of the compiler while loading, and steps while compiling. `total` is 0 when it is not known. */
  loaded: number;
  total: number;
  /** The source, or the crate, that a step begins. */
  file?: string;
}

export interface BuildOptions {
  /** The name of an AssemblyScript module, and of its entry file. C and C++ give theirs in the source. */
  name: string;
  /** Contents by relative path, with `/` between folders. */
  files: Readonly<Record<string, string | Uint8Array>>;
  /** Keeps files and lines for the stack of a fault, and favours checks over speed. */
  debug?: boolean;
  /** The text of each macro or constant, by name. */
  defines?: Readonly<Record<string, string>>;
  /** In bytes, a multiple of 16. */
  stackSize?: number;
  /** For C and C++, as in module.json. */
  sources?: readonly string[];
  exclude?: readonly string[];
  include?: readonly string[];
  flags?: readonly string[];
  onProgress?: (progress: Progress) => void;
  /** Asked for a compiler package that is not installed beside Scruff. It gives undefined if it has none. */
  findCompiler?: (specifier: string) => Promise<unknown>;
}

export interface BuildResult {
  /** Undefined if there was an error. */
  wasm: Uint8Array | undefined;
  diagnostics: Diagnostic[];
}
