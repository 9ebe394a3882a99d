import { ScriptError, type Frame } from "./errors.js";

const MAX_EXCERPT = 160;
/** A runaway recursion leaves thousands of frames; the two ends say all there is to say. */
const FRAMES_AT_EACH_END = 10;

function placeOf({ source, offset }: Frame): string {
  const { line, column } = source.locate(offset);
  return `${source.name}:${line}:${column}`;
}

function bothEnds<Call>(calls: readonly Call[], describe: (call: Call) => string): string[] {
  const hidden = calls.length - 2 * FRAMES_AT_EACH_END;
  if (hidden <= 1) return calls.map(describe);
  return [
    ...calls.slice(0, FRAMES_AT_EACH_END).map(describe),
    `... ${hidden} more calls`,
    ...calls.slice(-FRAMES_AT_EACH_END).map(describe),
  ];
}

/** The call stack, innermost first, as `at name (file:line:column)`. */
export function describeStack(frames: readonly Frame[]): string[] {
  return bothEnds(frames, (frame) => `at ${frame.functionName ?? "<top level>"} (${placeOf(frame)})`);
}

function excerpt({ source, offset }: Frame): string[] {
  const { line, column, lineText } = source.locate(offset);
  const start = column > MAX_EXCERPT ? column - MAX_EXCERPT / 2 : 0;
  const characters = Array.from(lineText, (character) =>
    character < " " && character !== "\t" ? " " : character,
  );
  const shown = characters.slice(start, start + MAX_EXCERPT);
  // Tabs are kept and wide characters doubled, so that the caret lines up in a terminal.
  const wide = /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\ud83c-\ud83e\uff00-\uff60]/;
  const indent = shown.slice(0, column - 1 - start).map((c) => (c === "\t" ? c : wide.test(c) ? "  " : " "));
  return [` ${line} | ${shown.join("")}`, ` ${" ".repeat(`${line}`.length)} | ${indent.join("")}^`];
}

/** The whole account of an error: place, cause, source line, advice and call stack. */
export function report(error: ScriptError): string {
  const first = error.frames.at(0);
  const label = error.kind === "SYNTAX" ? "syntax error" : "error";
  const lines = [`${first ? `${placeOf(first)}: ` : ""}${label}: ${error.message}`];
  if (first) lines.push(...excerpt(first));
  if (error.hint) lines.push(`  help: ${error.hint}`);
  lines.push(...bothEnds(error.moduleStack ?? [], String).map((call) => `  ${call}`));
  if (error.kind !== "SYNTAX" || error.frames.length > 1) {
    lines.push(...describeStack(error.frames).map((frame) => `  ${frame}`));
  }
  let { cause } = error;
  for (
    let shown = 0;
    cause instanceof ScriptError && shown < FRAMES_AT_EACH_END;
    shown++, cause = cause.cause
  ) {
    lines.push(`  caused by: ${cause.message}${cause.frames.length ? ` (${placeOf(cause.frames[0])})` : ""}`);
  }
  return lines.join("\n");
}
