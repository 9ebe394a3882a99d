import { createInterface, type CompleterResult, type Interface } from "node:readline";
import { isTerminal, print } from "../terminal.js";
import { History } from "./history.js";

/** Lines from standard input: with editing, history and completion on a terminal, and with no prompts from a pipe. */
export class Prompt {
  static readonly INTERRUPTED = Symbol();
  private readonly editor: Interface;
  /** A paste or a pipe brings many lines at once. */
  private readonly queue: (string | typeof Prompt.INTERRUPTED)[] = [];
  private closed = false;
  private wake: (() => void) | undefined;

  constructor(
    private readonly interactive: boolean,
    complete: (text: string) => Promise<CompleterResult>,
  ) {
    const terminal = interactive && isTerminal("stdout");
    const history = terminal ? new History() : undefined;
    this.editor = createInterface({
      input: process.stdin,
      output: interactive ? process.stdout : undefined,
      terminal,
      crlfDelay: Infinity,
      history: history?.read(),
      historySize: History.SIZE,
      completer: (text: string, done: (error: null, result: CompleterResult) => void) =>
        // With nothing to complete, Tab indents.
        text.trim() === ""
          ? done(null, [[`${text}    `], text])
          : void complete(text).then((result) => done(null, result)),
    });
    this.editor.on("line", (line) => {
      history?.add(line);
      this.deliver(line);
    });
    this.editor.on("SIGINT", () => this.dropLine());
    // After Ctrl-Z and `fg`, the editor stays paused until it prompts.
    this.editor.on("SIGCONT", () => this.editor.prompt(true));
    this.editor.on("close", () => {
      this.closed = true;
      if (interactive) print("");
      this.wake?.();
    });
  }

  /** The next line, if it has already arrived. */
  get pending(): string | undefined {
    return typeof this.queue[0] === "string" ? this.queue[0] : undefined;
  }

  /** Undefined at the end of the input. */
  async read(prompt: string): Promise<string | typeof Prompt.INTERRUPTED | undefined> {
    if (this.queue.length === 0 && !this.closed) {
      this.editor.setPrompt(prompt);
      this.editor.prompt(true);
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    return this.queue.shift();
  }

  /** Hands the terminal to running code: it may read a line itself, and Ctrl-C is a signal again. */
  async suspended<Result>(work: () => Promise<Result>): Promise<Result> {
    if (!this.interactive || this.closed) return work();
    const wasRaw = process.stdin.isRaw;
    this.editor.pause();
    process.stdin.setRawMode(false);
    const result = await work();
    process.stdin.setRawMode(wasRaw);
    return result;
  }

  private deliver(line: string | typeof Prompt.INTERRUPTED): void {
    this.queue.push(line);
    this.wake?.();
  }

  private dropLine(): void {
    const wasEmpty = this.editor.line === "" && this.editor.getPrompt() === "> ";
    this.editor.write(null, { ctrl: true, name: "e" });
    print(wasEmpty ? "^C (Ctrl-D leaves)" : "^C");
    // The editor has no way to forget a line without wiping it from the screen.
    Object.assign(this.editor, { line: "", cursor: 0, prevRows: 0, historyIndex: -1 });
    this.deliver(Prompt.INTERRUPTED);
  }
}
