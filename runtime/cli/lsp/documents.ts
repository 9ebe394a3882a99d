// Between the protocol's URIs and positions, and the service's paths and offsets.
import { tmpdir } from "node:os";
import { fileURLToPath, pathToFileURL } from "node:url";
import type { Location, Range } from "vscode-languageserver";
import type { TextDocument, TextDocumentContentChangeEvent } from "vscode-languageserver-textdocument";
import { fs, paths, unlessRefused } from "../../host/node/builtins.js";
import type { Definition } from "../../tools/editing/definition.js";
import type { Workspace } from "../../tools/program/workspace.js";
import type { Span } from "../../tools/types.js";

export function rangeIn(document: TextDocument, { start, end }: Span): Range {
  return { start: document.positionAt(start), end: document.positionAt(end) };
}

/** As the commands' own search, but a folder that cannot be read is passed over. */
function readableScriptsIn(folder: string): string[] {
  const entries = unlessRefused(() => fs.readdirSync(folder, { withFileTypes: true })) ?? [];
  return entries.flatMap((entry) => {
    const path = paths.join(folder, entry.name);
    if (entry.name.startsWith(".") || entry.name === "node_modules") return [];
    return entry.isDirectory() ? readableScriptsIn(path) : /\.(ruff|kujo)$/.test(path) ? [path] : [];
  });
}

export class Documents {
  /** By URI. */
  readonly opened = new Map<string, TextDocument>();
  /** The project's folders. */
  folders: string[] = [];
  private readonly uris = new Map<string, string>();
  private listings: string | undefined;
  private lastFrozen: TextDocument | undefined;

  constructor(
    readonly workspace: Workspace,
    private readonly texts: typeof TextDocument,
  ) {}

  /** A document that is not saved yet imports as if it were in the project's folder. */
  pathOf(uri: string): string {
    const { files } = this.workspace;
    if (uri.startsWith("file:")) return files.realPath(fileURLToPath(uri));
    return files.resolve(files.realPath(this.folders[0] ?? "."), `<${encodeURIComponent(uri).slice(-200)}>`);
  }

  isListing(uri: string): boolean {
    return this.listings !== undefined && this.workspace.files.isInside(this.pathOf(uri), this.listings);
  }

  open(uri: string, version: number, text: string): void {
    this.keep(this.texts.create(uri, "ruff", version, text));
  }

  change(uri: string, version: number, changes: TextDocumentContentChangeEvent[]): void {
    const document = this.opened.get(uri);
    if (document) this.keep(this.texts.update(document, changes, version));
  }

  private keep(document: TextDocument): void {
    const path = this.pathOf(document.uri);
    this.opened.set(document.uri, document);
    this.uris.set(path, document.uri);
    this.workspace.open(path, document.getText());
  }

  close(uri: string): void {
    this.opened.delete(uri);
    this.uris.delete(this.pathOf(uri));
    this.workspace.close(this.pathOf(uri));
  }

  /** A text that stays as it is while an answer is made, though the document may change meanwhile. */
  frozen(path: string, text: string): TextDocument {
    const uri = this.uris.get(path) ?? pathToFileURL(path).href;
    const last = this.lastFrozen;
    if (last?.uri === uri && last.getText() === text) return last;
    return (this.lastFrozen = this.texts.create(uri, "ruff", 0, text));
  }

  locate(path: string, text: string, span: Span): Location {
    const document = this.frozen(path, text);
    return { uri: document.uri, range: rangeIn(document, span) };
  }

  /** An editor can only open a file, so a listing is written to one, which lasts as long as the server. */
  locateDefinition(definition: Definition): Location {
    if ("path" in definition) return this.locate(definition.path, definition.text, definition);
    if (!this.listings) {
      const folder = (this.listings = fs.realpathSync(fs.mkdtempSync(paths.join(tmpdir(), "scruff-"))));
      process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
    }
    const path = paths.join(this.listings, `${definition.listing.replace(/\W/g, "_").slice(0, 100)}.ruff`);
    fs.writeFileSync(path, definition.text);
    return this.locate(path, definition.text, definition);
  }

  /** The scripts of the project or, if the editor named none, those beside the given one. */
  scriptsAround(path: string): string[] {
    const folders = this.folders.length > 0 ? this.folders : [paths.dirname(path)];
    const onDisk = folders.flatMap((folder) => readableScriptsIn(folder));
    return [
      ...Array.from(this.uris).flatMap(([open, uri]) => (this.isListing(uri) ? [] : [open])),
      ...onDisk,
    ];
  }
}
