// The protocol's requests, each answered by the language service.
import type * as Protocol from "vscode-languageserver";
import { version } from "../../../package.json";
import { ScriptError } from "../../syntax/errors.js";
import { complete } from "../../tools/editing/completion.js";
import { definition } from "../../tools/editing/definition.js";
import { hover } from "../../tools/editing/hover.js";
import { isDefinition, references, type Namesake } from "../../tools/editing/references.js";
import { rename, renameTarget } from "../../tools/editing/rename.js";
import { signatureHelp } from "../../tools/editing/signature-help.js";
import { format } from "../../tools/format/index.js";
import { loadBuiltins } from "../../tools/program/natives.js";
import type { Unit } from "../../tools/program/unit.js";
import type { Snapshot } from "../../tools/program/workspace.js";
import type { Completion, Span } from "../../tools/types.js";
import { rangeIn, type Documents } from "./documents.js";
import { Publisher } from "./publisher.js";

type Package = Pick<
  typeof Protocol,
  "CompletionItemKind" | "DidChangeWatchedFilesNotification" | "LSPErrorCodes" | "ResponseError"
>;

/** A request about a place in a document. */
interface Question {
  readonly snapshot: Snapshot;
  readonly path: string;
  readonly offset: number;
  rangeOf(span: Span): Protocol.Range;
  unit(): Promise<Unit>;
  scripts(): string[];
}

const CAPABILITIES: Protocol.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: 2, save: true },
  completionProvider: { triggerCharacters: ["."] },
  signatureHelpProvider: { triggerCharacters: ["(", ","] },
  hoverProvider: true,
  definitionProvider: true,
  referencesProvider: true,
  renameProvider: { prepareProvider: true },
  documentFormattingProvider: true,
};

const KINDS: Record<Completion["kind"], keyof typeof Protocol.CompletionItemKind> = {
  variable: "Variable",
  constant: "Constant",
  function: "Function",
  method: "Method",
  field: "Field",
  struct: "Struct",
  enum: "Enum",
  case: "EnumMember",
  module: "Module",
  keyword: "Keyword",
};

/** A doc may be a stranger's, so it makes no link, image or HTML, and a declaration cannot end its own fence. */
function markdownOf(declaration: string, doc: string): string {
  const fence = "`".repeat(
    Math.max(3, ...Array.from(declaration.matchAll(/`+/g), ([run]) => run.length + 1)),
  );
  const prose = doc.replace(/(?<![`\\])`[^`\n]+`(?!`)|[\\`[\]<]/g, (found) =>
    found.length > 1 ? found : `\\${found}`,
  );
  return `${fence}ruff\n${declaration}\n${fence}${prose && `\n\n${prose}`}`;
}

function keepInStep(connection: Protocol.Connection, documents: Documents): void {
  const publisher = new Publisher(connection, documents);
  connection.onDidOpenTextDocument(({ textDocument: { uri, version, text } }) => {
    documents.open(uri, version, text);
    publisher.refresh(uri);
  });
  connection.onDidChangeTextDocument(({ textDocument: { uri, version }, contentChanges }) => {
    documents.change(uri, version, contentChanges);
    publisher.refresh(uri);
  });
  connection.onDidCloseTextDocument(({ textDocument: { uri } }) => {
    documents.close(uri);
    publisher.clear(uri);
    publisher.refresh();
  });
  connection.onDidSaveTextDocument(() => publisher.refresh());
  connection.onDidChangeWatchedFiles(() => publisher.refresh());
}

export function serve(protocol: Package, connection: Protocol.Connection, documents: Documents): void {
  const { workspace } = documents;
  let client: Protocol.ClientCapabilities = {};

  connection.onInitialize(async ({ capabilities, workspaceFolders, rootUri }) => {
    client = capabilities;
    const uris = workspaceFolders?.map(({ uri }) => uri) ?? (rootUri ? [rootUri] : []);
    documents.folders = uris.filter((uri) => uri.startsWith("file:")).map((uri) => documents.pathOf(uri));
    // The project's folders stand for the current one, which an editor may not have set.
    const roots = documents.folders.flatMap((folder) => [folder, workspace.files.resolve(folder, "modules")]);
    workspace.modulePath = workspace.modulePath.flatMap((folder) =>
      folder === "." ? [...roots, folder] : [folder],
    );
    await loadBuiltins();
    return { capabilities: CAPABILITIES, serverInfo: { name: "scruff", version } };
  });
  connection.onInitialized(() => {
    if (!client.workspace?.didChangeWatchedFiles?.dynamicRegistration) return;
    const watchers = [{ globPattern: "**/*.{ruff,kujo,wasm}" }];
    // Without it, a change on disk still shows at the next keystroke.
    connection.client.register(protocol.DidChangeWatchedFilesNotification.type, { watchers }).catch(() => {});
  });
  keepInStep(connection, documents);

  const answering =
    <Params extends { textDocument: { uri: string }; position?: Protocol.Position }, Answer>(
      answer: (question: Question, params: Params) => Promise<Answer>,
    ) =>
    (params: Params): Promise<Answer> =>
      workspace.consult(async (snapshot) => {
        try {
          const path = documents.pathOf(params.textDocument.uri);
          const text = documents.frozen(path, snapshot.textOf(path));
          const question: Question = {
            snapshot,
            path,
            offset: params.position ? text.offsetAt(params.position) : 0,
            rangeOf: (span) => rangeIn(text, span),
            unit: () => snapshot.load(path),
            scripts: () => documents.scriptsAround(path),
          };
          return await answer(question, params);
        } catch (thrown) {
          if (!(thrown instanceof ScriptError)) throw thrown;
          throw new protocol.ResponseError(protocol.LSPErrorCodes.RequestFailed, thrown.message);
        }
      });
  const locate = ({ unit: { file }, word }: Namesake): Protocol.Location =>
    documents.locate(file.path, file.source.text, file.tokens.spanAt(word.at));

  connection.onHover(
    answering(async ({ unit, offset, rangeOf }) => {
      const found = hover(await unit(), offset);
      if (!found) return null;
      const { declaration, doc } = found;
      const contents: Protocol.MarkupContent =
        client.textDocument?.hover?.contentFormat?.includes("markdown") === false
          ? { kind: "plaintext", value: `${declaration}\n\n${doc}`.trim() }
          : { kind: "markdown", value: markdownOf(declaration, doc) };
      return { contents, range: rangeOf(found) };
    }),
  );
  connection.onCompletion(
    answering(async ({ snapshot, path, offset }) =>
      (await complete(snapshot, path, offset)).items.map(({ label, kind, declaration, doc }, i) => ({
        label,
        kind: protocol.CompletionItemKind[KINDS[kind]],
        detail: declaration || undefined,
        documentation: doc || undefined,
        sortText: String(i).padStart(5, "0"),
      })),
    ),
  );
  connection.onSignatureHelp(
    answering(async ({ unit, offset }) => {
      const found = signatureHelp(await unit(), offset);
      if (!found) return null;
      const { declaration: label, doc, active } = found;
      const takesOffsets =
        client.textDocument?.signatureHelp?.signatureInformation?.parameterInformation?.labelOffsetSupport;
      const parameters = found.parameters.map(({ start, end }): Protocol.ParameterInformation => ({
        label: takesOffsets ? [start, end] : label.slice(start, end),
      }));
      return {
        signatures: [{ label, documentation: doc || undefined, parameters }],
        activeSignature: 0,
        activeParameter: active,
      };
    }),
  );
  connection.onDefinition(
    answering(async ({ snapshot, unit, offset }) => {
      const found = definition(snapshot.files, await unit(), offset);
      return found ? documents.locateDefinition(found) : null;
    }),
  );
  connection.onReferences(
    answering(async ({ snapshot, unit, offset, scripts }, { context }: Protocol.ReferenceParams) =>
      (await references(snapshot, await unit(), offset, scripts))
        .filter((use) => context?.includeDeclaration !== false || !isDefinition(use))
        .map(locate),
    ),
  );
  connection.onPrepareRename(
    answering(async ({ unit, offset, rangeOf }) => {
      const { at, text } = renameTarget(await unit(), offset).word;
      return rangeOf({ start: at, end: at + text.length });
    }),
  );
  connection.onRenameRequest(
    answering(async ({ snapshot, unit, offset, scripts }, { newName }: Protocol.RenameParams) => {
      const changes: Record<string, Protocol.TextEdit[]> = {};
      for (const { uri, range } of (await rename(snapshot, await unit(), offset, newName, scripts)).map(
        locate,
      ))
        (changes[uri] ??= []).push({ range, newText: newName });
      return { changes };
    }),
  );
  // The editor's own width of a tab is not used, so that a file comes out as `scruff format --check` wants it.
  connection.onDocumentFormatting(
    answering(async ({ snapshot, path, unit, rangeOf }) => {
      const [before, after] = [snapshot.textOf(path), format(await unit())];
      return after === undefined || after === before
        ? []
        : [{ range: rangeOf({ start: 0, end: before.length }), newText: after }];
    }),
  );
}
