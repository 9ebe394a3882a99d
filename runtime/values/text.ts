import { deferCopy, grow, reserve, spend, strain } from "./meter.js";

// Scripts count characters and JavaScript counts UTF-16 units. The two differ only in text with surrogate
// pairs, so what is known about the last few long strings is remembered, and scanning one costs O(1) a step.

interface Layout {
  text: string;
  characters: number;
  /** Where each character starts. Made on first use, and only for text with pairs. */
  offsets: Uint32Array | undefined;
}

/** Shorter text is quicker to scan than to look up. */
const SHORT = 12;
/** Longer text is charged for, and followed through appends. */
export const LONG_TEXT = 256;
const SURROGATE = /[\ud800-\udfff]/;
const layouts: Layout[] = Array.from({ length: 8 }, () => ({ text: "", characters: 0, offsets: undefined }));
let latest = layouts[0];
let nextEvicted = 0;

function unitsAt(text: string, offset: number): number {
  const isPair =
    (text.charCodeAt(offset) & 0xfc00) === 0xd800 && (text.charCodeAt(offset + 1) & 0xfc00) === 0xdc00;
  return isPair ? 2 : 1;
}

function countCharacters(text: string): number {
  let count = 0;
  for (let offset = 0; offset < text.length; offset += unitsAt(text, offset)) count++;
  return count;
}

/** Engines intern property names, and compare interned strings by address however long a prefix they share. */
function intern(text: string): string {
  const holder = Object.create(null) as Record<string, boolean>;
  holder[text] = true;
  return Object.keys(holder)[0];
}

function remembered(text: string): Layout | undefined {
  for (let i = 0; i < layouts.length; i++) if (layouts[i].text === text) return layouts[i];
  return undefined;
}

function findLayout(text: string): Layout {
  const known = remembered(text);
  if (known) return (latest = known);
  strain(text.length);
  latest = layouts[nextEvicted++ & 7];
  latest.text = text.length > 4096 ? intern(text) : text;
  latest.characters = SURROGATE.test(text) ? countCharacters(text) : text.length;
  latest.offsets = undefined;
  return latest;
}

function layoutOf(text: string): Layout {
  // Unlike `===`, this compares addresses before it calls into the engine.
  return Object.is(latest.text, text) ? latest : findLayout(text);
}

function offsetsOf(layout: Layout): Uint32Array {
  if (layout.offsets) return layout.offsets;
  strain(layout.text.length * 4);
  const offsets = new Uint32Array(layout.characters + 1);
  for (let i = 0; i < layout.characters; i++) offsets[i + 1] = offsets[i] + unitsAt(layout.text, offsets[i]);
  return (layout.offsets = offsets);
}

/** Lets go of the remembered strings when a run ends. */
export function forgetLayouts(): void {
  for (const layout of layouts) Object.assign(layout, { text: "", characters: 0, offsets: undefined });
}

export function characterCount(text: string): number {
  return text.length <= SHORT ? countCharacters(text) : layoutOf(text).characters;
}

/** The characters from `start` up to `end`, where 0 <= start <= end. Either may be past the last. */
export function sliceCharacters(text: string, start: number, end: number): string {
  const count = characterCount(text);
  if (start >= count) return "";
  if (count === text.length) return end === start + 1 ? text[start] : text.slice(start, end);
  const offsets = offsetsOf(layoutOf(text));
  return text.slice(offsets[start], offsets[Math.min(end, count)]);
}

/** The memory that the engine takes to join two strings without copying them. */
const JOIN_BYTES = 32;

/** Call after `joined = left + right` when the result is longer than LONG_TEXT. */
function noteLongConcat(left: string, right: string, joined: string): void {
  const [longer, shorter] = left.length >= right.length ? [left, right] : [right, left];
  grow(JOIN_BYTES + shorter.length, joined.length);
  deferCopy(joined.length);
  const layout = remembered(longer);
  if (!layout) return;
  spend(shorter.length >> 6);
  layout.text = joined;
  layout.characters += countCharacters(shorter);
  layout.offsets = undefined;
}

export function concat(left: string, right: string): string {
  const joined = left + right;
  if (joined.length > LONG_TEXT) noteLongConcat(left, right, joined);
  return joined;
}

/** Orders by code point, as UTF-8 bytes do. JavaScript's `<` puts emoji before U+E000 to U+FFFF. */
export function compareText(left: string, right: string): number {
  const length = Math.min(left.length, right.length);
  if (length > LONG_TEXT) strain(length);
  for (let i = 0; i < length; i++) {
    const a = left.charCodeAt(i);
    const b = right.charCodeAt(i);
    if (a !== b) return a < 0xd800 || b < 0xd800 ? a - b : left.codePointAt(i)! - right.codePointAt(i)!;
  }
  return left.length - right.length;
}

/** Gathers text whose final size the script controls, and stops at the limits while it grows. */
export class TextBuilder {
  private readonly chunks: string[] = [];
  private pieces: string[] = [];
  private length = 0;
  private joinedLength = 0;

  add(piece: string): void {
    grow(piece.length, (this.length += piece.length));
    spend(1 + (piece.length >> 6));
    if (this.pieces.push(piece) < 4096 && this.length - this.joinedLength < 2 ** 20) return;
    this.joinedLength = this.length;
    this.chunks.push(this.pieces.join(""));
    this.pieces = [];
  }

  finish(): string {
    reserve(this.length);
    return this.chunks.concat(this.pieces).join("");
  }
}
