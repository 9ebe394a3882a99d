// Spelt out, since a Unicode class takes a millisecond to compile.
const SPACES = String.raw`\t-\r \x85\xa0\u1680\u2000-\u200a\u2028\u2029\u202f\u205f\u3000`;
const WHITE_SPACE = new RegExp(`[${SPACES}]`);
export const WORD = new RegExp(`[^${SPACES}]+`, "g");

/** Unicode's white space, which unlike JavaScript's includes U+0085 and leaves out the byte-order mark. */
export function isSpace(text: string, offset: number): boolean {
  const code = text.charCodeAt(offset);
  return code < 0x80 ? code === 32 || (code >= 9 && code <= 13) : WHITE_SPACE.test(text[offset]);
}

function trimStart(text: string): string {
  let start = 0;
  while (start < text.length && isSpace(text, start)) start++;
  return text.slice(start);
}

export function trimEnd(text: string): string {
  let end = text.length;
  while (end > 0 && isSpace(text, end - 1)) end--;
  return text.slice(0, end);
}

export function trim(text: string): string {
  return trimEnd(trimStart(text));
}

export function withoutByteOrderMark(text: string): string {
  return text.charCodeAt(0) === 0xfeff ? text.slice(1) : text;
}
