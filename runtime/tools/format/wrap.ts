// Where to break a line that is too long. Breaks are only ever added, so formatting twice changes nothing.
import type { Layout, Line } from "./layout.js";
import { isBlock, type Piece } from "./pieces.js";

/** Loosest first. */
const OPERATORS = ["|>", "??", "||", "&&", "+"];
/** With fewer calls than this, it is their arguments that make a line long. */
const MIN_CHAIN = 3;

export class Wrapper {
  private readonly pieces: readonly Piece[];

  constructor(
    private readonly layout: Layout,
    private readonly indent: number,
    private readonly lineLength: number,
  ) {
    this.pieces = layout.pieces;
  }

  private width(start: number, end: number): number {
    let width = -this.pieces[start].gap.length;
    for (let i = start; i < end; i++) width += this.pieces[i].gap.length + this.pieces[i].text.length;
    return width;
  }

  /** The pieces from `start` to `end`, where a bracket that closes before `end` stands for all that it holds. */
  private outermost(start: number, end: number): number[] {
    const found: number[] = [];
    for (let i = start; i < end; i++) {
      found.push(i);
      if (this.isWhole(i, end)) i = this.layout.partners[i];
    }
    return found;
  }

  private isWhole(index: number, end: number): boolean {
    return this.pieces[index].side === "opens" && this.layout.partners[index] < end;
  }

  /** Returns whether it broke the line. A comment at its end does not count towards its length. */
  wrap({ start, end: lineEnd, level }: Line): boolean {
    const { pieces, layout } = this;
    let end = lineEnd;
    while (end > start && pieces[end - 1].role === "comment") end--;
    const room = this.lineLength - level * this.indent;
    if (end === start || this.width(start, end) <= room) return false;

    const outermost = this.outermost(start, end);
    const groups = outermost.filter((i) => this.isWhole(i, end) && layout.partners[i] > i + 1);
    const blocks = groups.filter((i) => pieces[i].role === "block");
    for (const block of blocks) this.expand(block);
    if (blocks.length > 0) return true;

    for (const separator of [";", ",", ...OPERATORS]) {
      const places = outermost.filter((i) => i > start && i < end - 1 && pieces[i].text === separator);
      if (places.length === 0) continue;
      if (separator === "|>") for (const place of places) layout.breakBefore(place);
      else this.fill(start, places, end, room);
      return true;
    }

    const links = this.linksIn(outermost, end);
    for (const link of links) layout.breakBefore(link);
    if (links.length > 0) return true;
    const size = (opener: number): number => this.width(opener, layout.partners[opener]);
    const [widest] = groups.filter((i) => this.isWorthBreaking(i)).sort((a, b) => size(b) - size(a));
    if (widest !== undefined) this.expand(this.huggedBy(widest, start, room));
    return widest !== undefined;
  }

  /** The dots of a chain of method calls, if the line is one. The first call stays beside a plain receiver. */
  private linksIn(outermost: readonly number[], end: number): number[] {
    const { pieces } = this;
    const dots = outermost.filter(
      (i) => /^\??\.$/.test(pieces[i].text) && i + 2 < end && pieces[i + 2].role === "call",
    );
    if (dots.length < MIN_CHAIN || outermost.some((i) => pieces[i].role === "binary")) return [];
    return dots.filter((i) => i > outermost[0] && pieces[i - 1].side === "closes");
  }

  /** Breaks after as few of the places as will do. */
  private fill(start: number, places: readonly number[], end: number, room: number): void {
    let from = start;
    places.forEach((place, i) => {
      const reach = (places[i + 1] ?? end - 1) + 1;
      if (
        this.width(from, reach) <=
        room - (from === start || this.pieces[place].text === "," ? 0 : this.indent)
      )
        return;
      this.layout.breakAfter(place);
      from = place + 1;
    });
  }

  /** One long string gains nothing from a line of its own. */
  private isWorthBreaking(opener: number): boolean {
    const { role } = this.pieces[opener];
    return (
      role === "body" || (role !== "index" && role !== "type" && this.layout.partners[opener] > opener + 2)
    );
  }

  /** A last argument that is a function or a collection opens on the call's own line. */
  private huggedBy(opener: number, lineStart: number, room: number): number {
    const last = this.layout.partners[opener] - 1;
    const { side, role } = this.pieces[last];
    if (
      this.pieces[opener].role !== "call" ||
      side !== "closes" ||
      !["body", "dict", "array", "fields"].includes(role)
    )
      return opener;
    const inner = this.layout.partners[last];
    return this.isWorthBreaking(inner) && inner + 1 < last && this.width(lineStart, inner + 1) <= room
      ? inner
      : opener;
  }

  /** Gives each item or statement in the brackets a line. Numbers are left to fill theirs. */
  private expand(opener: number): void {
    const { pieces, layout } = this;
    const closer = layout.partners[opener];
    const inside = this.outermost(opener + 1, closer);
    layout.breakAfter(opener);
    layout.breakBefore(closer);
    if (pieces[opener].role === "array" && inside.every((i) => /^[\d,-]/.test(pieces[i].text))) return;
    for (const i of inside) {
      const { text, role } = pieces[i];
      if ((text === "," && pieces[i + 1].role !== "imported") || text === ";") layout.breakAfter(i);
      const endsStatement = role === "block" && isBlock(pieces[opener]);
      if (endsStatement && !/^([,;]|else|except)$/.test(pieces[layout.partners[i] + 1].text))
        layout.breakAfter(layout.partners[i]);
    }
  }
}
