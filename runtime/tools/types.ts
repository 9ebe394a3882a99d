// The public types of `scruff/tools`.

/** Offsets count UTF-16 units from the start of the file, as JavaScript's strings do. */
export interface Span {
  readonly start: number;
  readonly end: number;
}

export interface Diagnostic extends Span {
  /** An error keeps the file from running. */
  readonly severity: "error" | "warning";
  /** `SYNTAX`, or the name of a warning, such as `undefined-name`. */
  readonly code: string;
  readonly message: string;
  readonly help?: string;
}

/** Both texts are plain, and may be a stranger's. */
export interface Hover extends Span {
  readonly declaration: string;
  readonly doc: string;
}

export interface Completion {
  readonly label: string;
  readonly kind:
    | "variable"
    | "constant"
    | "function"
    | "method"
    | "field"
    | "struct"
    | "enum"
    | "case"
    | "module"
    | "keyword";
  readonly declaration: string;
  readonly doc: string;
}

/** The span is the word that an item replaces. The items are not filtered by it, and the nearest come first. */
export interface Completions extends Span {
  readonly items: readonly Completion[];
}

export interface SignatureHelp {
  readonly declaration: string;
  readonly doc: string;
  /** Where each parameter is in `declaration`. */
  readonly parameters: readonly Span[];
  /** The parameter that is being written. With too many arguments, it is past the last. */
  readonly active: number;
}

export interface FormatOptions {
  /** Spaces for each level: 4. */
  readonly indent?: number;
  /** Longer lines are wrapped where they can be: 100. */
  readonly lineLength?: number;
  /** Whether to sort the leading imports, where their order cannot matter: true. */
  readonly sortImports?: boolean;
}

export interface LanguageService {
  /** Replaces all the files, by path: scripts, and `.wasm` modules as bytes. What has not changed is not read again. */
  setFiles(files: Readonly<Record<string, string | Uint8Array>>): void;
  /** In the order of the text. */
  diagnostics(path: string): Promise<Diagnostic[]>;
  hover(path: string, offset: number): Promise<Hover | undefined>;
  completions(path: string, offset: number): Promise<Completions>;
  signatureHelp(path: string, offset: number): Promise<SignatureHelp | undefined>;
  /** The file's new text, or undefined if it has a syntax error. */
  format(path: string, options?: FormatOptions): Promise<string | undefined>;
}
