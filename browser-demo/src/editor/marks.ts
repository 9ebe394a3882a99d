// A file has the marks of its last check, and those of the last run or compilation.
import { forEachDiagnostic, type Diagnostic as Mark } from "@codemirror/lint";
import type { EditorState, Text } from "@codemirror/state";
import type { Diagnostic as RunDiagnostic } from "scruff/toolchain";
import type { Diagnostic } from "scruff/tools";

export type Origin = "check" | "run";
export type Place = Pick<RunDiagnostic, "line" | "column">;

/** The word at the place. Columns count characters, where the editor counts UTF-16 units. */
export function wordAt(doc: Text, { line = 1, column = 1 }: Place): { from: number; to: number } {
  const { from: start, text } = doc.line(Math.min(Math.max(line, 1), doc.lines));
  const characters = Array.from(text);
  const offset = characters.slice(0, Math.max(0, Math.min(column, characters.length) - 1)).join("").length;
  const word = /^(?:[\p{L}\p{M}\p{N}_]+|.?)/u.exec(text.slice(offset))?.[0] ?? "";
  return { from: start + offset, to: start + offset + word.length };
}

export function runMark(doc: Text, found: RunDiagnostic): Mark {
  const { message, severity } = found;
  return {
    ...wordAt(doc, found),
    message,
    severity: severity === "note" ? "info" : severity,
    markClass: "run",
  };
}

export function checkMark({ start, end, severity, message, help }: Diagnostic): Mark {
  return {
    from: start,
    to: end,
    severity,
    message: help ? `${message}\n${help}` : message,
    markClass: "check",
  };
}

export function marksIn(state: EditorState): Mark[] {
  const marks: Mark[] = [];
  forEachDiagnostic(state, (mark, from, to) => marks.push({ ...mark, from, to }));
  return marks;
}

/** The file's marks, with those of one origin replaced. A mistake that both have found is marked once. */
export function replaceMarks(state: EditorState, origin: Origin, fresh: Mark[]): Mark[] {
  const all = [...marksIn(state).filter(({ markClass }) => markClass !== origin), ...fresh];
  const runs = all.filter(({ markClass }) => markClass === "run");
  const isTold = ({ from, message }: Mark): boolean =>
    runs.some((run) => run.from === from && message.startsWith(run.message));
  return all.filter((mark) => mark.markClass === "run" || !isTold(mark));
}

/** Such as "1 error, 2 warnings". */
export function tally(marks: Mark[]): string {
  return ["error", "warning"]
    .map((word) => [word, marks.filter(({ severity }) => severity === word).length] as const)
    .filter(([, count]) => count > 0)
    .map(([word, count]) => `${count} ${word}${count > 1 ? "s" : ""}`)
    .join(", ");
}
