// The files that a C or C++ build can see. Paths are relative to the module's folder, and may begin with `../`.

export class SourceTree {
  readonly paths: readonly string[];
  private readonly known: ReadonlySet<string>;
  private readonly contents = new Map<string, Uint8Array>();

  constructor(
    paths: Iterable<string>,
    private readonly load: (path: string) => Uint8Array,
  ) {
    this.known = new Set(paths);
    this.paths = [...this.known].sort();
  }

  has(path: string): boolean {
    return this.known.has(path);
  }

  bytes(path: string): Uint8Array {
    const bytes = this.contents.get(path) ?? this.load(path);
    this.contents.set(path, bytes);
    return bytes;
  }

  text(path: string): string {
    return new TextDecoder().decode(this.bytes(path));
  }

  /** The text without its comments. */
  code(path: string): string {
    return this.text(path).replace(COMMENT_OR_LITERAL, (found) => (found[0] === "/" ? " " : found));
  }
}

const COMMENT_OR_LITERAL = /\/\*[^]*?\*\/|\/\/.*|"[^"\\\n]*(?:\\.[^"\\\n]*)*"|'(?:\\.|[^'\\\n])'/g;

export const isHeader = (path: string): boolean =>
  /\.(h|hh|hpp|hxx|h\+\+|inc|inl|ipp|tcc|tpp|def)$/.test(path);

/** Whether a file is another project's. */
export const isForeign = (path: string): boolean => /^(lib|node_modules|\.\.)\//.test(path);

export const isWithin = (path: string, folder: string): boolean =>
  folder === "." || path.startsWith(`${folder}/`);

export const folderOf = (path: string): string =>
  path.includes("/") ? path.slice(0, path.lastIndexOf("/")) : ".";

export function normalize(path: string): string {
  const parts: string[] = [];
  for (const part of path.split("/")) {
    if (part === ".." && parts.length > 0 && parts.at(-1) !== "..") parts.pop();
    else if (part !== "." && part !== "") parts.push(part);
  }
  return parts.join("/") || ".";
}

/** A pattern has `*` and `?` within a name and `**` for any folders. One that matches a folder matches all in it. */
export function matcher(pattern: string): (path: string) => boolean {
  const wildcards: Record<string, string> = { "**/": "(?:.*/)?", "**": ".*", "*": "[^/]*", "?": "[^/]" };
  const plain = normalize(pattern);
  if (plain === ".") return (path) => !path.startsWith("../");
  const source = plain.replace(/\*\*\/?|[*?.+^$()[\]{}|\\]/g, (found) => wildcards[found] ?? `\\${found}`);
  const expression = new RegExp(`^${source}(?:/|$)`);
  return (path) => expression.test(path);
}
