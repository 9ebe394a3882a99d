import { Variant } from "scruff";
import { byId, element } from "./dom.js";

/** The page keeps only the end of a flood, so that laying it out stays quick. */
const MAX_CHARACTERS = 60_000;
const MAX_LINES = 2000;
const PAINT_MS = 50;
const MAX_RESULT_CHARACTERS = 2000;
const MAX_PICTURE_SIDE = 8192;

type Piece = { stream: string; text: string };

/** The last of the pieces that fit, and whether any text was left out. */
function tail(pieces: Piece[]): [Piece[], boolean] {
  const kept: Piece[] = [];
  let [characters, lines] = [MAX_CHARACTERS, MAX_LINES];
  for (let i = pieces.length - 1; i >= 0; i--) {
    const { stream, text } = pieces[i];
    const parts = text
      .slice(Math.max(0, text.length - characters))
      .split("\n")
      .slice(-lines - 1);
    const shown = parts.join("\n");
    kept.push({ stream, text: shown });
    characters -= shown.length;
    // A change of stream costs the page an element, as a line does.
    lines -= Math.max(1, parts.length - 1);
    if (shown.length < text.length || (lines <= 0 && i > 0)) return [kept.reverse(), true];
  }
  return [kept.reverse(), false];
}

function pictureOf(value: unknown): HTMLElement | undefined {
  const { width, height, rgba } = value as { width: number; height: number; rgba: unknown };
  const fits = [width, height].every(
    (side) => Number.isInteger(side) && side > 0 && side <= MAX_PICTURE_SIDE,
  );
  if (!fits || !(rgba instanceof Uint8Array) || rgba.length !== width * height * 4) return undefined;
  const canvas = element("canvas", {
    width,
    height,
    role: "img",
    ariaLabel: `A picture of ${width} by ${height} pixels`,
  });
  canvas.getContext("2d")?.putImageData(new ImageData(new Uint8ClampedArray(rgba), width, height), 0, 0);
  return canvas;
}

/** A value as Ruff would write it, in parts, so that a huge one can be cut short at no cost. */
function* written(value: unknown): Generator<string> {
  function* list(open: string, items: readonly unknown[], close: string, keys?: string[]): Generator<string> {
    yield open;
    for (const [i, item] of items.entries()) {
      yield (i > 0 ? ", " : "") + (keys ? `${JSON.stringify(keys[i])}: ` : "");
      yield* written(item);
    }
    yield close;
  }
  if (typeof value === "string") yield JSON.stringify(value.slice(0, MAX_RESULT_CHARACTERS));
  else if (typeof value === "function") yield "<function>";
  else if (typeof value !== "object" || value === null) yield String(value);
  else if (value instanceof Uint8Array) yield `<${value.length} bytes>`;
  else if (value instanceof Variant)
    yield* value.values.length ? list(`${value.tag}(`, value.values, ")") : [value.tag];
  else if (Array.isArray(value)) yield* list("[", value, "]");
  else if (Object.getPrototypeOf(value) === Object.prototype)
    yield* list("{", Object.values(value), "}", Object.keys(value));
  else yield `<${"type" in value ? value.type : "object"}>`;
}

function textOf(value: unknown): string {
  let text = "";
  for (const part of written(value))
    if ((text += part).length > MAX_RESULT_CHARACTERS) return `${text.slice(0, MAX_RESULT_CHARACTERS)}…`;
  return text;
}

/** What shows a place in one of the open files, or undefined for a file that is not open. */
export type Jumper = (file: string, line: number, column: number) => (() => void) | undefined;

/** The text, with each `file:line:column` that can be shown as a link to it. */
function withPlaces(text: string, jumper: Jumper): (Node | string)[] {
  return text.split(/(?<=^|\()([\w/.]+:\d+(?::\d+)?)/m).map((part, i) => {
    const [file, line, column = 1] = part.split(":");
    const onclick = i % 2 === 1 && jumper(file, Number(line), Number(column));
    return onclick ? element("button", { className: "link", title: "Go there", onclick }, part) : part;
  });
}

/** The log. All that reaches it is shown as text. */
export class Output {
  private readonly log = byId("log");
  private pieces: Piece[] = [];
  /** How many of the pieces are on the page. */
  private painted = 0;
  private timer: ReturnType<typeof setTimeout> | undefined;

  constructor(private readonly jumper: Jumper) {}

  clear(): void {
    this.pieces = [];
    this.painted = 0;
    this.log.replaceChildren();
  }

  print(text: string, stream: string): void {
    this.pieces.push({ stream, text });
    this.timer ??= setTimeout(() => this.paint(), PAINT_MS);
  }

  private paint(): void {
    clearTimeout(this.timer);
    this.timer = undefined;
    if (this.painted === this.pieces.length) return;
    const [pieces, isCut] = tail(this.pieces);
    const spans = pieces
      .slice(isCut ? 0 : this.painted)
      .map(({ stream, text }) => element("span", { className: stream }, text));
    this.following(() => {
      if (isCut)
        this.log.replaceChildren(element("div", { className: "note" }, "Earlier output is not shown."));
      this.log.append(...spans);
    });
    this.pieces = pieces;
    this.painted = pieces.length;
  }

  /** Keeps the end in view, unless the reader has scrolled away from it. */
  private following(change: () => void): void {
    const { log } = this;
    const isAtEnd = log.scrollHeight - log.scrollTop - log.clientHeight < 40;
    change();
    if (isAtEnd) log.scrollTop = log.scrollHeight;
  }

  private add(block: HTMLElement): void {
    this.paint();
    this.following(() => this.log.append(block));
  }

  say(className: "note" | "report" | "summary" | "summary failed", text: string): void {
    this.add(element("div", { className }, ...withPlaces(text.slice(0, MAX_CHARACTERS), this.jumper)));
  }

  /** A note that ends in something to do about it. */
  offer(text: string, action: string, onclick: () => void): void {
    const button = element("button", { className: "link", onclick }, action);
    this.add(element("div", { className: "note" }, `${text} `, button));
  }

  result(value: unknown): void {
    if (value !== null) this.add(pictureOf(value) ?? element("div", { className: "result" }, textOf(value)));
  }
}
