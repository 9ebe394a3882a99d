import type { Model } from "../program/inference.js";
import type { ParsedFile } from "../text/parsed-file.js";
import type { Diagnostic, Span } from "../types.js";

/** A change to the text that keeps its meaning. */
export interface Fix extends Span {
  readonly text: string;
  readonly description: string;
}

export interface Finding extends Diagnostic {
  readonly fix?: Fix;
}

export type Check = (model: Model, report: Report) => void;

const WORD = /[\p{L}\p{M}\p{N}_]+/gu;
const IGNORE = /(?:#|\/\/) *scruff-ignore\b:?([ \w,-]*)/g;

/** The diagnostics of one file. */
export class Report {
  private readonly found: Finding[];
  /** The words of the statements that could not be parsed, any of which they may have been meant to define. */
  private readonly doubtful: ReadonlySet<string>;

  constructor(private readonly file: ParsedFile) {
    this.found = [...file.errors];
    const words = file.broken.flatMap(
      ({ start, end }) => file.source.text.slice(start, end).match(WORD) ?? [],
    );
    this.doubtful = new Set(words);
  }

  /** An offset stands for the token there. */
  warn(code: string, where: number | Span, message: string, help?: string): void {
    const span = typeof where === "number" ? this.file.tokens.spanAt(where) : where;
    this.add({ ...span, severity: "warning", code, message, help });
  }

  add(diagnostic: Finding): void {
    const { start, end } = diagnostic;
    const isEcho =
      this.file.broken.some((span) => span.start <= start && start < span.end) ||
      this.doubtful.has(this.file.source.text.slice(start, end));
    if (!isEcho) this.found.push(diagnostic);
  }

  /** A `scruff-ignore` comment covers its line or, if it stands alone, the next. */
  private ignored(): Map<number, string[]> {
    const { source, tokens } = this.file;
    const ignored = new Map<number, string[]>();
    for (const { index, 1: codes } of source.text.matchAll(IGNORE)) {
      if (!tokens.startsComment(index)) continue;
      const { line, column, lineText } = source.locate(index);
      const standsAlone = lineText.search(/\S/) === column - 1;
      ignored.set(line + Number(standsAlone), codes.match(/[a-z]+(-[a-z]+)+/g) ?? []);
    }
    return ignored;
  }

  finish(): Finding[] {
    const ignored = this.ignored();
    const isIgnored = ({ severity, code, start }: Diagnostic): boolean => {
      const codes =
        ignored.size > 0 && severity === "warning" && ignored.get(this.file.source.locate(start).line);
      return !!codes && (codes.length === 0 || codes.includes(code));
    };
    return this.found.filter((diagnostic) => !isIgnored(diagnostic)).sort((a, b) => a.start - b.start);
  }
}
