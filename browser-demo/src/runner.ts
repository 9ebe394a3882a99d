import { RuntimeBuilder, ScruffError } from "scruff";
import type { Diagnostic, Progress } from "scruff/toolchain";
import { byId, messageOf } from "./dom.js";
import type { Editor } from "./editor/editor.js";
import type { Modules } from "./modules.js";
import { Output } from "./output.js";
import { moduleNameOf, runtimePathOf, SCRIPT_PATH, type Workspace } from "./workspace.js";

/** The files and variables are the run's own. There is no network, so a shared script can send nothing anywhere. */
const GRANTS = {
  clock: true,
  random: true,
  "fs-read": true,
  "fs-write": true,
  "fs-delete": true,
  "env-read": true,
  "env-write": true,
  database: true,
};

function duration(since: number): string {
  const milliseconds = performance.now() - since;
  return milliseconds < 1000
    ? `${milliseconds.toFixed(milliseconds < 10 ? 1 : 0)} ms`
    : `${(milliseconds / 1000).toFixed(2)} s`;
}

function placed({ file, line, column, severity, message }: Diagnostic): string {
  return `${[file, line, column].filter(Boolean).join(":")}${file ? ": " : ""}${severity}: ${message}`;
}

/** Compiles and runs, one job at a time. A new job stops the one before it. */
export class Runner {
  private readonly output = new Output((file, line, column) => {
    const path = this.tabOf(file);
    return path ? () => this.editor.jumpTo(path, { line, column }) : undefined;
  });
  private readonly debugBox = byId<HTMLInputElement>("debug");
  private job: { controller: AbortController; started: number } | undefined;

  constructor(
    private readonly workspace: () => Workspace,
    private readonly modules: Modules,
    private readonly editor: Editor,
    private readonly onBuilt: () => void,
  ) {}

  run(): void {
    void this.begin(async (signal) => {
      if (!this.modules.isTabUsed || (await this.build(signal))) await this.execute(signal);
    });
  }

  compile(): void {
    void this.begin(async (signal) => {
      const started = performance.now();
      if (await this.build(signal)) this.output.say("summary", `Compiled in ${duration(started)}`);
    });
  }

  stop(): void {
    if (this.job) this.output.say("summary failed", `Stopped after ${duration(this.job.started)}`);
    this.end();
  }

  reset(): void {
    this.end();
    this.output.clear();
  }

  private async begin(work: (signal: AbortSignal) => Promise<void>): Promise<void> {
    this.reset();
    const { controller } = (this.job = { controller: new AbortController(), started: performance.now() });
    this.show("Starting…");
    try {
      await work(controller.signal);
    } catch (thrown) {
      if (!controller.signal.aborted) this.output.say("report", messageOf(thrown));
    }
    if (!controller.signal.aborted) this.end();
  }

  private end(): void {
    this.job?.controller.abort();
    this.job = undefined;
    this.show("");
  }

  private show(status: string, progress?: Progress): void {
    const [stop, bar] = [byId<HTMLButtonElement>("stop"), byId<HTMLProgressElement>("progress")];
    if (!status && document.activeElement === stop) byId("run").focus();
    stop.disabled = !status;
    byId("status").textContent = status;
    byId("log").toggleAttribute("data-running", status !== "");
    bar.hidden = !progress;
    if (progress?.stage === "load" && progress.total > 0) bar.value = progress.loaded / progress.total;
    else bar.removeAttribute("value");
  }

  /** The tab that holds a file, which a compiler and a running script each name in their own way. */
  private tabOf(file: string): string | undefined {
    const { module } = this.workspace();
    return this.editor.paths.find((path) =>
      [path, runtimePathOf(path, module)].includes(file.replace(/^\//, "")),
    );
  }

  private wouldDebuggingTell({ module, moduleStack }: ScruffError): boolean {
    const { built, isTabUsed } = this.modules;
    return !this.debugBox.checked && isTabUsed && moduleStack.length > 0 && module === built?.name;
  }

  private markFailure({ place, message }: ScruffError): void {
    const file = place && this.tabOf(place.file);
    if (file) this.editor.mark([file], [{ ...place, file, message, severity: "error" }]);
  }

  /** Whether the module compiled. */
  private async build(signal: AbortSignal): Promise<boolean> {
    const { module } = this.workspace();
    const showProgress = (progress: Progress): void =>
      this.show(
        progress.stage === "load" ? "Loading the compiler…" : `Compiling ${module[0].path}…`,
        progress,
      );
    const { wasm, diagnostics } = await this.modules
      .build(this.debugBox.checked, signal, showProgress)
      .catch((thrown: unknown) =>
        Promise.reject(new Error(`The compiler is unavailable: ${messageOf(thrown)}`)),
      );
    signal.throwIfAborted();
    this.editor.mark(
      module.map(({ path }) => path),
      diagnostics,
    );
    this.onBuilt();
    if (diagnostics.length > 0) this.output.say(wasm ? "note" : "report", diagnostics.map(placed).join("\n"));
    if (!wasm) this.output.say("summary failed", `The module '${moduleNameOf(module)}' did not compile`);
    return wasm !== undefined;
  }

  private async execute(signal: AbortSignal): Promise<void> {
    const { output, editor } = this;
    const { script, timeLimitSeconds, input } = this.workspace();
    editor.mark(
      editor.paths.filter((path) => path.endsWith(".ruff")),
      [],
    );
    this.show("Running…");
    const builder = new RuntimeBuilder()
      .withFiles({ ...this.modules.files(), [SCRIPT_PATH]: script })
      .withInput(input)
      .withGrants(GRANTS)
      .withLimits({ timeoutMs: timeLimitSeconds * 1000 })
      .withNatives({
        host_name: "the playground",
        host_shout: (text: unknown) => `${String(text).toUpperCase()}!`,
      })
      .withOutput((text, stream) => signal.aborted || output.print(text, stream));
    const sandbox = await builder.buildSandbox();
    const started = performance.now();
    try {
      const value = await sandbox.runFile(SCRIPT_PATH, { signal });
      signal.throwIfAborted();
      const time = duration(started);
      output.result(value);
      output.say("summary", `Finished in ${time}`);
    } catch (error) {
      if (signal.aborted || !(error instanceof ScruffError)) throw error;
      const ending =
        error.kind === "EXIT"
          ? `Exited with status ${error.code}`
          : error.kind.endsWith("_LIMIT")
            ? "Stopped"
            : "Failed";
      if (error.kind !== "EXIT") output.say("report", error.report);
      if (error.kind === "PERMISSION_DENIED")
        output.say("note", "The playground has no network or processes. That flag is for the command line.");
      if (this.wouldDebuggingTell(error))
        output.offer("A debug build shows the module's lines.", "Run with one", () => {
          this.debugBox.checked = true;
          this.run();
        });
      output.say("summary failed", `${ending} after ${duration(started)}`);
      if (error.kind !== "EXIT" && script === this.workspace().script) this.markFailure(error);
    } finally {
      // The run has been reported, and a module that fails as it is dropped adds nothing to that.
      await sandbox.dispose().catch(() => {});
    }
  }
}
