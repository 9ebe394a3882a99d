import { grow, ITEM_BYTES, spend } from "../../values/meter.js";

/** `indexOf` can take the product of both lengths, so a longer needle is matched in steps that can be stopped. */
const LONG_NEEDLE = 64;
/** Work on text of up to this length is done without a break, and paid for afterwards. */
export const SHORT_TEXT = 1024;
/** What a short string takes in an array. */
const PIECE_BYTES = ITEM_BYTES + 24;

/** The UTF-16 offset of the needle, or -1. */
export function findText(text: string, needle: string, from: number): number {
  let found: number;
  if (needle.length <= LONG_NEEDLE) {
    found = text.indexOf(needle, from);
  } else {
    const head = needle.slice(0, LONG_NEEDLE);
    found = text.indexOf(head, from);
    while (found >= 0 && text.slice(found, found + needle.length) !== needle) {
      spend(needle.length >> 6);
      found = text.indexOf(head, found + 1);
    }
  }
  spend(((found < 0 ? text.length : found) - from) >> 6);
  return found;
}

/** Adds to an array whose length depends on a script's text. */
export function addPiece<T>(pieces: T[], piece: T): void {
  spend(1);
  grow(PIECE_BYTES, pieces.push(piece) * PIECE_BYTES);
}

/** Visits the text between the separators. An empty separator lies before and after every character. */
export function eachPiece(text: string, separator: string, visit: (piece: string) => void): void {
  if (separator === "") {
    visit("");
    for (const character of text) visit(character);
    return visit("");
  }
  let start = 0;
  for (let end; (end = findText(text, separator, start)) >= 0; start = end + separator.length) {
    visit(text.slice(start, end));
  }
  visit(text.slice(start));
}

/** Accounts for the pieces that have been cut from a short text. */
export function paidFor(pieces: string[]): string[] {
  spend(pieces.length);
  grow(pieces.length * PIECE_BYTES, 0);
  return pieces;
}

/** The engine's own `split` takes twice as long over a line of text. */
function splitShort(text: string, separator: string): string[] {
  const pieces: string[] = [];
  let start = 0;
  for (let end; (end = text.indexOf(separator, start)) >= 0; start = end + separator.length)
    pieces.push(text.slice(start, end));
  pieces.push(text.slice(start));
  return pieces;
}

export function splitText(text: string, separator: string): string[] {
  if (text.length <= SHORT_TEXT && separator !== "") return paidFor(splitShort(text, separator));
  const pieces: string[] = [];
  eachPiece(text, separator, (piece) => addPiece(pieces, piece));
  return pieces;
}

/** Lines end in LF or CRLF, and the last one need not. */
export function splitLines(text: string): string[] {
  const lines = splitText(text, "\n");
  const last = lines.pop() as string;
  for (let i = 0; i < lines.length; i++) if (lines[i].endsWith("\r")) lines[i] = lines[i].slice(0, -1);
  if (last !== "") lines.push(last);
  return lines;
}
