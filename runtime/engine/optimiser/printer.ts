// The last pass: lays lines and jumps out as JavaScript's blocks and loops. It decides nothing.
import type { Label } from "./region.js";

export type Line =
  | string
  | { readonly kind: "jump"; readonly label: Label; readonly condition?: string }
  | { readonly kind: "label" | "loop" | "end"; readonly label: Label };

/** Statements, and the last of the lines that they were made from. */
interface Piece {
  readonly last: number;
  readonly text: readonly string[];
}

/** A jump forwards is a `break` from a block that starts before the first such jump. */
export function printLines(lines: readonly Line[], indent = ""): string {
  const names = new Map<Label, string>();
  const starts = new Map<Label, number>();
  const nameOf = (label: Label, at: number): string => {
    if (!names.has(label)) starts.set(label, at);
    return names.get(label) ?? names.set(label, `L${names.size}`).get(label)!;
  };
  const pieces: Piece[] = [];
  lines.forEach((line, last) => {
    if (typeof line === "string") return void pieces.push({ last, text: [line] });
    const { kind, label } = line;
    if (kind === "loop") return void nameOf(label, last);
    if (kind === "jump") {
      const jump = `${label.isLoop ? "continue" : "break"} ${nameOf(label, last)};`;
      return void pieces.push({ last, text: [line.condition ? `if(${line.condition})${jump}` : jump] });
    }
    const start = starts.get(label);
    if (start === undefined) return;
    const inside = pieces
      .splice(pieces.findLastIndex((piece) => piece.last < start) + 1)
      .flatMap(({ text }) => text);
    const indented = indent === "" ? [inside.join("\n")] : inside.map((text) => indent + text);
    pieces.push({
      last,
      text: [`${names.get(label)}:${kind === "end" ? "for(;;)" : ""}{`, ...indented, "}"],
    });
  });
  return pieces.flatMap(({ text }) => text).join("\n");
}
