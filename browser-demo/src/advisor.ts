import type { Completions, Diagnostic, Hover } from "scruff/tools";
import type { Modules } from "./modules.js";
import type { Question } from "./tools/jobs.js";
import { Tool } from "./tools/tool.js";
import { moduleNameOf, runtimePathOf, type SourceFile, type Workspace } from "./workspace.js";

/** Puts questions about the open Ruff files to the language service, in a worker. */
export class Advisor {
  private readonly service = new Tool();

  /** The service starts each module that a script imports, so a link's modules wait for `isTrusted`. */
  constructor(
    private readonly workspace: () => Workspace,
    private readonly modules: Modules,
    private readonly isTrusted: () => boolean,
  ) {}

  async diagnostics(file: SourceFile): Promise<Diagnostic[]> {
    const { modules } = this;
    // What the tab last compiled to may lack the function that has just been written.
    const unseen = [...this.untrusted(), ...(modules.isStale ? [this.tabName] : [])];
    const found = await this.ask<Diagnostic[]>("diagnostics", file, 0, unseen);
    return found.filter(
      ({ code, start, end }) =>
        code !== "unknown-module" || !unseen.includes(file.text.slice(start, end).split(".")[0]),
    );
  }

  hover(file: SourceFile, offset: number): Promise<Hover | undefined> {
    return this.ask("hover", file, offset);
  }

  async completions(file: SourceFile, offset: number): Promise<Completions> {
    const found = await this.ask<Completions>("completions", file, offset);
    const label = this.tabName;
    const isImport = /\b(import|from) +$/.test(file.text.slice(Math.max(0, found.start - 40), found.start));
    const lacksTab = found.items.every((item) => item.kind === "module" && item.label !== label);
    if (!isImport || !lacksTab || found.items.length === 0) return found;
    return { ...found, items: [{ label, kind: "module", declaration: "", doc: "" }, ...found.items] };
  }

  /** Undefined if the file has a syntax error. */
  format(file: SourceFile): Promise<string | undefined> {
    return this.ask("format", file);
  }

  private get tabName(): string {
    return moduleNameOf(this.workspace().module);
  }

  private untrusted(): string[] {
    const waiting = this.workspace().binaries.filter((binary) => !this.modules.isInspected(binary));
    return this.isTrusted() ? [] : waiting.map(({ name }) => name);
  }

  private ask<Answer>(
    question: Question,
    file: SourceFile,
    offset = 0,
    unseen = this.untrusted(),
  ): Promise<Answer> {
    const path = runtimePathOf(file.path, this.workspace().module);
    const files = { ...this.modules.files(unseen), [path]: file.text };
    return this.service.do({ type: "ask", question, files, path, offset });
  }
}
