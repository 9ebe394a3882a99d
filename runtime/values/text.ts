import { deferCopy, grow, reserve, spend, strain } from "./meter.js";
import { FEW_TO_SORT, insertionSort } from "./sorting.js";
import {
  countCharacters,
  forgetLayouts,
  layoutOfText,
  remember,
  rememberedLayout,
  SURROGATE,
  unitsAt,
} from "./text-layout.js";

/** Longer text is charged for, and has a layout. Shorter text is quicker to scan. */
export const LONG_TEXT = 256;
/** The memory that the engine takes to join two strings without copying them. */
const JOIN_BYTES = 32;

/** The last two texts that were found plain. Its layout still hears of every so many uses of one. */
const recent = { first: "", second: "", usesLeft: 0 };
const UNHEARD_USES = 17;

/** The last short text with pairs that was counted or indexed, and its characters. */
const spelt = { text: "", characters: [""] };

function charactersOf(text: string): string[] {
  if (text !== spelt.text) spelt.characters = Array.from((spelt.text = text));
  return spelt.characters;
}

function checkPlain(text: string): boolean {
  if (text === spelt.text) return false;
  const uses = recent.usesLeft <= 0 ? UNHEARD_USES : 1;
  recent.usesLeft = UNHEARD_USES;
  if (text.length > LONG_TEXT ? !layoutOfText(text, uses).isPlain : SURROGATE.test(text)) return false;
  if (uses === 1 || text !== recent.first) recent.second = recent.first;
  recent.first = text;
  return true;
}

/** Whether JavaScript's own length, indexing and slices are right for the text, and quick. */
export function isPlainText(text: string): boolean {
  if (text.length <= 6) return countCharacters(text) === text.length;
  return ((text === recent.first || text === recent.second) && --recent.usesLeft > 0) || checkPlain(text);
}

export function characterCount(text: string): number {
  if (isPlainText(text)) return text.length;
  return text.length > LONG_TEXT ? layoutOfText(text).characters : charactersOf(text).length;
}

/** Lets go of the remembered strings when a run ends. */
export function forgetTexts(): void {
  recent.first = recent.second = spelt.text = "";
  forgetLayouts();
}

function skipCharacters(text: string, offset: number, count: number): number {
  for (let i = 0; i < count && offset < text.length; i++) offset += unitsAt(text, offset);
  return offset;
}

/** The characters from `start` up to `end`, where 0 <= start <= end. Either may be past the last. */
export function sliceCharacters(text: string, start: number, end: number): string {
  if (text.length <= LONG_TEXT) {
    if (isPlainText(text)) return text.slice(start, end);
    if (end === start + 1) return charactersOf(text)[start] ?? "";
    const offset = skipCharacters(text, 0, start);
    return text.slice(offset, skipCharacters(text, offset, end - start));
  }
  const layout = layoutOfText(text);
  const stop = Math.min(end, layout.characters);
  if (start >= stop) return "";
  if (stop - start === layout.characters) return text;
  if (stop - start > LONG_TEXT) return remember(layout.cut(start, stop), layout).text;
  return layout.isPlain ? text.slice(start, stop) : layout.slice(start, stop);
}

/** Call after `joined = left + right` when the result is longer than LONG_TEXT. It pays for so many joins, of that length in all. */
export function noteLongConcat(
  left: string,
  right: string,
  joined: string,
  joins = 1,
  length = joined.length,
): void {
  const appends = left.length >= right.length;
  const added = appends ? right : left;
  grow(joins * (JOIN_BYTES + added.length), joined.length);
  deferCopy(length);
  const layout = added === "" ? undefined : rememberedLayout(appends ? left : right);
  if (!layout) return;
  strain(added.length);
  remember(appends ? layout.appended(joined, added) : layout.prepended(joined, added), layout);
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

/** Whether JavaScript orders the text among others as `compareText` does, and soon. */
export function sortsNatively(text: string): boolean {
  return text.length <= LONG_TEXT && !SURROGATE.test(text);
}

/** Sorts the array itself. */
export function sortTexts(texts: string[]): string[] {
  if (texts.length <= FEW_TO_SORT) return insertionSort(texts, compareText);
  return texts.every(sortsNatively) ? texts.sort() : texts.sort(compareText);
}

/** Gathers text whose final size the script controls, and stops at the limits while it grows. */
export class TextBuilder {
  /** The first pieces, while they are short. */
  private head = "";
  private chunks: string[] | undefined = undefined;
  private pieces: string[] | undefined = undefined;
  private length = 0;
  private joinedLength = 0;

  add(piece: string): void {
    grow(piece.length, (this.length += piece.length));
    spend(1 + (piece.length >> 6));
    if (this.length <= LONG_TEXT) return void (this.head += piece);
    if ((this.pieces ??= []).push(piece) < 4096 && this.length - this.joinedLength < 2 ** 20) return;
    this.joinedLength = this.length;
    (this.chunks ??= []).push(this.pieces.join(""));
    this.pieces = [];
  }

  finish(): string {
    reserve(this.length);
    return this.length <= LONG_TEXT
      ? this.head
      : [this.head].concat(this.chunks ?? [], this.pieces ?? []).join("");
  }
}
