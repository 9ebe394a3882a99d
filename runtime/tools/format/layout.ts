// Line breaks and indentation. The author's breaks are kept, but for those around brackets.
import { isBlock, type Piece } from "./pieces.js";

export interface Line {
  /** The indexes of its first piece, and past its last. */
  readonly start: number;
  end: number;
  level: number;
}

const JOINS_ITS_SIDES = /^([:+\-*/%]?=|->|\??\.)$/;

export class Layout {
  /** For each bracket, the index of its other half. */
  readonly partners: Int32Array;

  constructor(readonly pieces: readonly Piece[]) {
    this.partners = new Int32Array(pieces.length);
    const open: number[] = [];
    pieces.forEach((piece, i) => {
      if (piece.side === "opens") open.push(i);
      if (piece.side === "closes") this.partners[(this.partners[i] = open.pop() as number)] = i;
      if (i === 0 || this.joinsLineAbove(piece, pieces[i - 1])) piece.breaks = 0;
      else if (piece.side === "closes" || pieces[i - 1].side === "opens")
        piece.breaks = Math.min(piece.breaks, 1);
    });
  }

  private joinsLineAbove(piece: Piece, previous: Piece): boolean {
    // A `throw` that ends its line is a variable.
    if (previous.role === "comment" || previous.text === "throw") return false;
    if (piece.side === "opens") return isBlock(piece);
    return (
      piece.role === "keyword" &&
      (piece.text === "else" || piece.text === "except") &&
      previous.role === "block"
    );
  }

  /** The first piece after that one which is not a comment on its line. */
  private following(index: number): Piece {
    let next = index + 1;
    while (this.pieces[next].role === "comment" && this.pieces[next].breaks === 0) next++;
    return this.pieces[next];
  }

  breakAfter(index: number): void {
    this.following(index).breaks ||= 1;
  }

  breakBefore(index: number): void {
    this.pieces[index].breaks ||= 1;
  }

  /** A block of several lines has its braces apart from them. A list that opens at a line's end closes at a line's start. */
  private setBracketsApart(): void {
    const { pieces, partners } = this;
    let lastBreak = 0;
    pieces.forEach((piece, i) => {
      if (piece.breaks > 0) lastBreak = i;
      if (piece.side !== "closes" || lastBreak <= partners[i]) return;
      if (isBlock(piece)) this.breakAfter(partners[i]);
      if (this.following(partners[i]).breaks === 0) return;
      this.breakBefore(i);
      lastBreak = i;
    });
  }

  /** Whether a line that starts with the piece carries on a statement or an item. */
  private continues(piece: Piece, previous: Piece | undefined): boolean {
    if (!previous || previous.side === "opens" || (isBlock(piece) && piece.side === "opens")) return false;
    if (["binary", "imported", "call"].includes(piece.role) || JOINS_ITS_SIDES.test(piece.text)) return true;
    if (piece.role === "index" && previous.text !== ",") return true;
    return previous.role === "binary" || previous.text === ":" || JOINS_ITS_SIDES.test(previous.text);
  }

  lines(): Line[] {
    this.setBracketsApart();
    const lines: Line[] = [];
    /** `outer` is the level of the closing bracket. */
    const open = [{ outer: -1, role: "block" }];
    let level = 0;
    let code: Piece | undefined;
    /** A line of comment is indented as the code after it, so the latest ones wait for that. */
    let comments: Line[] = [];
    this.pieces.forEach((piece, i) => {
      const around = open[open.length - 1];
      if (i === 0 || piece.breaks > 0) {
        const line = { start: i, end: i, level: around.outer + 1 };
        lines.push(line);
        comments.push(line);
      }
      lines[lines.length - 1].end = i + 1;
      if (piece.role === "comment") return;
      if (comments.length > 0) {
        const goesOn = piece.side !== "closes" && around.role !== "group" && this.continues(piece, code);
        level = around.outer + (goesOn ? 2 : 1);
        for (const line of comments) line.level = level;
        if (piece.side === "closes") lines[lines.length - 1].level = around.outer;
        comments = [];
      }
      if (piece.side === "opens")
        open.push({ outer: piece.role === "block" ? around.outer + 1 : level, role: piece.role });
      if (piece.side === "closes") level = Math.min(level, open.pop()?.outer ?? 0);
      code = piece;
    });
    return lines;
  }
}
