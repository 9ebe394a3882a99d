/** Up to these lengths a loop beats the call into the engine's codec. */
const SHORT_WRITE = 48;
const SHORT_READ = 32;

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
/** An array of each short length, so that reading makes nothing but the string. */
const codes = Array.from({ length: SHORT_READ + 1 }, (_, length) => Array.from({ length }, () => 0));

/** The size of the text as UTF-8. Half of a surrogate pair counts as U+FFFD. */
export function utf8Length(text: string): number {
  let length = text.length;
  for (let i = 0; i < text.length; i++) {
    const unit = text.charCodeAt(i);
    if (unit < 0x80) continue;
    length += unit < 0x800 ? 1 : 2;
    if ((unit & 0xfc00) === 0xd800 && (text.charCodeAt(i + 1) & 0xfc00) === 0xdc00) i++;
  }
  return length;
}

/** Returns the bytes written, or -1 if the text needs more than `room`, which is at least its length. */
export function writeUtf8(text: string, bytes: Uint8Array, start: number, room: number): number {
  const { length } = text;
  if (length <= SHORT_WRITE) {
    let seen = 0;
    for (let i = 0; i < length; i++) seen |= bytes[start + i] = text.charCodeAt(i);
    if (seen < 0x80) return length;
  }
  const { read, written } = encoder.encodeInto(text, bytes.subarray(start, start + room));
  return read === length ? written : -1;
}

/** Undefined unless the bytes are valid UTF-8. */
export function readUtf8(bytes: Uint8Array, start: number, length: number): string | undefined {
  if (length <= SHORT_READ) {
    const units = codes[length];
    let seen = 0;
    for (let i = 0; i < length; i++) seen |= units[i] = bytes[start + i];
    if (seen < 0x80) return String.fromCharCode.apply(null, units);
  }
  try {
    return decoder.decode(bytes.subarray(start, start + length));
  } catch (thrown) {
    if (thrown instanceof TypeError) return undefined;
    throw thrown;
  }
}

/** The text as it reads after crossing: half of a surrogate pair becomes U+FFFD. */
export function wellFormed(text: string): string {
  return decoder.decode(encoder.encode(text));
}
