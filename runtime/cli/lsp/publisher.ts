import type { Connection } from "vscode-languageserver";
import { diagnose } from "../../tools/checks/index.js";
import { rangeIn, type Documents } from "./documents.js";

const SEVERITIES = { error: 1, warning: 2 } as const;

/** Long enough for the request that follows a keystroke, such as completion, to be answered first. */
function pause(): Promise<void> {
  return new Promise((resolve) => setTimeout(resolve, 3));
}

/** Keeps the diagnostics of the open documents up to date, one document at a time. */
export class Publisher {
  private stale: string[] = [];
  private isBusy = false;
  /** What each document was last told, so that a change elsewhere repeats nothing. */
  private readonly sent = new Map<string, string>();

  constructor(
    private readonly connection: Connection,
    private readonly documents: Documents,
  ) {}

  /** Any open document may import the one that changed, which goes first. */
  refresh(changed?: string): void {
    this.stale = Array.from(this.documents.opened.keys()).sort(
      (a, b) => Number(b === changed) - Number(a === changed),
    );
    if (!this.isBusy) void this.work();
  }

  clear(uri: string): void {
    this.sent.delete(uri);
    void this.connection.sendDiagnostics({ uri, diagnostics: [] });
  }

  private async work(): Promise<void> {
    this.isBusy = true;
    while (this.stale.length > 0) {
      await pause();
      const uri = this.stale.shift();
      if (uri)
        await this.publish(uri).catch((thrown: unknown) => this.connection.console.error(String(thrown)));
    }
    this.isBusy = false;
  }

  private async publish(uri: string): Promise<void> {
    const { documents } = this;
    const document = documents.opened.get(uri);
    if (!document || documents.isListing(uri)) return;
    const { workspace } = documents;
    const { version } = document;
    const path = documents.pathOf(uri);
    const isOutdated = (): boolean => documents.opened.get(uri) !== document || document.version !== version;
    await workspace.consult((snapshot) => snapshot.load(path));
    // A request that came during the parse need not also wait for the checks, and a newer text makes them needless.
    await pause();
    if (isOutdated()) return;
    const found = await workspace.consult((snapshot) => snapshot.load(path).then(diagnose));
    if (isOutdated()) return;
    const diagnostics = found.map((diagnostic) => ({
      range: rangeIn(document, diagnostic),
      severity: SEVERITIES[diagnostic.severity],
      code: diagnostic.code,
      source: "scruff",
      message: diagnostic.help ? `${diagnostic.message}\n${diagnostic.help}` : diagnostic.message,
    }));
    const summary = JSON.stringify([version, diagnostics]);
    if (this.sent.get(uri) === summary) return;
    this.sent.set(uri, summary);
    await this.connection.sendDiagnostics({ uri, version, diagnostics });
  }
}
