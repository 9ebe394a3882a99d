// The files that the service works on, and the programs that they make up.
import { inspectModule } from "../../embed/compiled.js";
import { ScruffError } from "../../embed/error.js";
import type { Files } from "../../host/files.js";
import { BUILT_IN_MODULES } from "../../modules/bundled/index.js";
import { SearchPath } from "../../modules/search.js";
import { ScriptError } from "../../syntax/errors.js";
import { ParsedFile } from "../text/parsed-file.js";
import { Linker, type Inspection, type Modules } from "./linker.js";
import { describeNativeModule, loadBuiltins } from "./natives.js";
import type { Unit } from "./unit.js";

type Content = string | Uint8Array;

const MODULE_FILE = /\.(ruff|kujo|wasm)$/;

/** One version of a file, with what has been made of it. */
interface Version {
  readonly content: Content;
  /** What the file system said of it. */
  stamp?: string;
  /** Only of bytes. An editor gives text. */
  parsed?: ParsedFile;
  inspected?: Inspection;
}

function isSame(a: Content, b: Content): boolean {
  if (a === b || typeof a === "string" || typeof b === "string") return a === b;
  return a.length === b.length && a.every((byte, i) => byte === b[i]);
}

function remembering<Result>(find: (key: string) => Result): (key: string) => Result {
  const known = new Map<string, Result>();
  return (key) => (known.has(key) ? known : known.set(key, find(key))).get(key) as Result;
}

async function inspect(module: Content, path?: string): Inspection {
  try {
    return describeNativeModule(await inspectModule(module, path?.replace(/^.*[\\/]/, "")), path);
  } catch (thrown) {
    if (!(thrown instanceof ScruffError)) throw thrown;
    return new ScriptError("INVALID_MODULE", thrown.message);
  }
}

const inspectBundled = remembering(inspect);

export class Workspace {
  /** What an editor holds in place of the file system's, by real path. */
  readonly opened = new Map<string, Content>();
  private readonly versions = new Map<string, Version>();
  /** What was last parsed of each file that is being edited, and of what text. */
  private readonly lastParses = new Map<string, { readonly text: string; readonly file: ParsedFile }>();
  private consultations = 0;

  constructor(
    readonly files: Files,
    public modulePath: readonly string[],
  ) {}

  open(path: string, content: Content): void {
    this.opened.set(this.files.realPath(path), content);
  }

  close(path: string): void {
    const real = this.files.realPath(path);
    this.opened.delete(real);
    this.lastParses.delete(real);
  }

  closeAll(): void {
    for (const path of this.versions.keys()) if (!this.opened.has(path)) this.versions.delete(path);
    for (const path of this.lastParses.keys()) if (!this.opened.has(path)) this.lastParses.delete(path);
    this.opened.clear();
  }

  version(path: string): Version {
    const earlier = this.versions.get(path);
    const info = this.opened.has(path) ? undefined : this.files.info(path);
    const stamp = info && `${info.inode} ${info.size} ${info.modifiedMs}`;
    if (stamp && earlier?.stamp === stamp) return earlier;
    const content = this.opened.get(path) ?? this.files.read(path);
    const version = earlier && isSame(earlier.content, content) ? earlier : { content };
    this.versions.set(path, Object.assign(version, { stamp }));
    return version;
  }

  /** A new text is parsed from the parts of the one before, unless another request may still be reading those. */
  parseEdited(path: string, text: string): ParsedFile {
    const last = this.lastParses.get(path);
    if (last?.text === text) return last.file;
    const file = new ParsedFile(path, text, this.consultations === 1 ? last?.file : undefined);
    this.lastParses.set(path, { text, file });
    return file;
  }

  /** For files that are being edited. What the snapshot gives is good only until the work is done. */
  async consult<Answer>(work: (snapshot: Snapshot) => Promise<Answer>): Promise<Answer> {
    this.consultations++;
    try {
      return await work(this.snapshot());
    } finally {
      this.consultations--;
    }
  }

  snapshot(): Snapshot {
    return new Snapshot(this);
  }
}

/** The workspace for the length of one request, during which the file system is asked each question once. */
export class Snapshot implements Modules {
  readonly inspectBundled = inspectBundled;
  readonly files: Files;
  private readonly version: (path: string) => Version;

  constructor(private readonly workspace: Workspace) {
    const { files, opened } = workspace;
    this.files = Object.assign(Object.create(files) as Files, {
      kind: remembering((path) => (opened.has(path) ? "file" : files.kind(path))),
      realPath: remembering((path) => files.realPath(path)),
    });
    this.version = remembering((path) => workspace.version(path));
  }

  /** Whether the file may hold the word, which is quicker to learn than what the file means. */
  mayMention(path: string, word: string): boolean {
    const { content, parsed } = this.version(this.files.realPath(path));
    if (typeof content === "string") return content.includes(word);
    if (parsed) return parsed.source.text.includes(word);
    // A zero byte is a sign of UTF-16.
    return content.includes(0) || new TextDecoder().decode(content).includes(word);
  }

  parsedAs(path: string, text: string): ParsedFile {
    return this.workspace.parseEdited(this.files.realPath(path), text);
  }

  parsed(path: string): ParsedFile {
    const real = this.files.realPath(path);
    const version = this.version(real);
    if (typeof version.content === "string") return this.parsedAs(real, version.content);
    return (version.parsed ??= new ParsedFile(real, version.content));
  }

  textOf(path: string): string {
    const { content } = this.version(this.files.realPath(path));
    return typeof content === "string" ? content : this.parsed(path).source.text;
  }

  /** The script, linked to all that it imports. */
  async load(script: string | ParsedFile): Promise<Unit> {
    const file = typeof script === "string" ? this.parsed(script) : script;
    const linker = new Linker(this, this.searchFrom(file.path), await loadBuiltins());
    return linker.link(file, { path: file.path });
  }

  inspect(path: string): Inspection {
    const version = this.version(path);
    const { content } = version;
    return (version.inspected ??= inspect(
      typeof content === "string" ? new TextEncoder().encode(content) : content,
      path,
    ));
  }

  moduleNames(importer: string, folders: readonly string[]): string[] {
    const { files } = this;
    const path = files.realPath(importer);
    const namesIn = (folder: string): string[] => [
      ...(files.kind(folder) === "folder" ? files.list(folder) : []),
      ...Array.from(this.workspace.opened.keys())
        .filter((open) => files.isInside(open, folder))
        .map((open) => open.slice(folder.length).split(files.separator).find(Boolean) ?? ""),
    ];
    const found = this.searchFrom(path)
      .folders({ path })
      .map((root) => files.resolve(root, ...folders))
      .flatMap((folder) =>
        namesIn(folder).filter((name) => {
          const entry = files.resolve(folder, name);
          return MODULE_FILE.test(name)
            ? entry !== path
            : files.kind(entry) !== "file" && name !== "node_modules";
        }),
      )
      .map((name) => name.replace(MODULE_FILE, ""))
      .filter((name) => /^[\p{L}_][\p{L}\p{M}\p{N}_]*$/u.test(name));
    return Array.from(new Set([...found, ...(folders.length === 0 ? BUILT_IN_MODULES : [])]));
  }

  private searchFrom(path: string): SearchPath {
    const search = new SearchPath(this.files, this.workspace.modulePath);
    search.startAt(path);
    return search;
  }
}
