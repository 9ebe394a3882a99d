import { spawn } from "node:child_process";
import { EventEmitter, once } from "node:events";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

const CLI = fileURLToPath(new URL("../../dist/node/cli.cjs", import.meta.url));

/** An editor, as far as `scruff lsp` can tell. Files are named from the project's folder. */
export class Editor {
  events = new EventEmitter();
  lastId = 0;
  version = 0;

  constructor(folder) {
    this.folder = folder;
    this.server = spawn(process.execPath, [CLI, "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
    let unread = Buffer.alloc(0);
    this.server.stdout.on("data", (chunk) => {
      unread = Buffer.concat([unread, chunk]);
      for (let header; (header = /^Content-Length: (\d+)\r\n\r\n/.exec(unread.toString("latin1", 0, 40)));) {
        const end = header[0].length + Number(header[1]);
        if (unread.length < end) return;
        const message = JSON.parse(unread.subarray(header[0].length, end));
        unread = unread.subarray(end);
        this.events.emit(
          message.method ? `${message.method} ${message.params.uri}` : `${message.id}`,
          message,
        );
      }
    });
  }

  uri(name) {
    return name.includes(":") ? name : pathToFileURL(join(this.folder, name)).href;
  }

  notify(method, params, id) {
    const body = JSON.stringify({ jsonrpc: "2.0", id, method, params });
    this.server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  }

  async request(method, params) {
    this.notify(method, params, ++this.lastId);
    const [{ result, error }] = await once(this.events, `${this.lastId}`);
    if (error) throw Object.assign(new Error(error.message), error);
    return result;
  }

  async start(capabilities = {}) {
    const workspaceFolders = [{ uri: this.uri("."), name: "project" }];
    const result = await this.request("initialize", { processId: null, capabilities, workspaceFolders });
    this.notify("initialized", {});
    return result;
  }

  async nextDiagnostics(name) {
    const [{ params }] = await once(this.events, `textDocument/publishDiagnostics ${this.uri(name)}`);
    return params.diagnostics;
  }

  /** This and `type` give the diagnostics that follow. */
  open(name, text) {
    this.notify("textDocument/didOpen", {
      textDocument: { uri: this.uri(name), languageId: "ruff", version: ++this.version, text },
    });
    return this.nextDiagnostics(name);
  }

  type(name, line, character, text, replacedLength = 0) {
    const range = { start: { line, character }, end: { line, character: character + replacedLength } };
    this.notify("textDocument/didChange", {
      textDocument: { uri: this.uri(name), version: ++this.version },
      contentChanges: [{ range, text }],
    });
    return this.nextDiagnostics(name);
  }

  ask(question, name, line, character, more) {
    return this.request(`textDocument/${question}`, {
      textDocument: { uri: this.uri(name) },
      position: { line, character },
      ...more,
    });
  }

  /** Gives the exit status. */
  async stop() {
    await this.request("shutdown");
    this.notify("exit");
    return (await once(this.server, "exit"))[0];
  }
}
