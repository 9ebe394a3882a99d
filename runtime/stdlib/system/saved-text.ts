// Reads text as people save it, whole or a line at a time. Every text reader comes through here.
import { fail } from "../../syntax/errors.js";
import type { Dict } from "../../values/dict.js";
import { reserve, reserveItems, spend } from "../../values/meter.js";
import { knownOptions } from "../support/arguments.js";
import { toBytes } from "../support/utf8.js";
import { ByteBuilder } from "./byte-builder.js";
import { encodingNamed, encodingOf, isPartOfMark, lineEnd, type Encoding } from "./encodings.js";

const NOTHING = new Uint8Array();

/** Reads the options of a builtin whose only one is `encoding`. */
export function askedEncoding(builtin: string, options: Dict | undefined): Encoding | undefined {
  const label = options && knownOptions(builtin, options, ["encoding"]).string("encoding");
  return label === undefined ? undefined : encodingNamed(builtin, label);
}

function invalid(what: string, { name }: Encoding, line: number): never {
  const hint = 'Save it as UTF-8, or name its encoding in the options, as in {"encoding": "windows-1252"}.';
  fail("INVALID_DATA", `${what}: stream did not contain valid ${name} at line ${line}`, hint);
}

function firstInvalidLine(bytes: Uint8Array, encoding: Encoding): number {
  let line = 1;
  for (let end; (end = lineEnd(bytes, encoding)) > 0; bytes = bytes.subarray(end), line++) {
    spend(8 + (end >> 6));
    if (encoding.decode(bytes.subarray(0, end)) === undefined) break;
  }
  return line;
}

/** The text without its byte-order mark. `what` begins the message of a failure. */
export function savedText(bytes: Uint8Array, what: string, asked?: Encoding): string {
  const { encoding, start } = encodingOf(bytes, asked);
  const body = bytes.subarray(start);
  reserve(body.length);
  return encoding.decode(body) ?? invalid(what, encoding, firstInvalidLine(body, encoding));
}

/** The same, with U+FFFD in place of what is not valid. */
export function lossySavedText(bytes: Uint8Array, asked?: Encoding): string {
  const { encoding, start } = encodingOf(bytes, asked);
  return encoding.decode(bytes.subarray(start), true) as string;
}

/** The text as bytes that can follow a file's own, where the file begins with `head`. */
export function continuing(head: Uint8Array, text: string): Uint8Array {
  const { encoding, start } = encodingOf(head);
  const width = encoding.lineFeed.length;
  if (start === 0 || width === 1) return toBytes(text);
  reserve(text.length * width);
  const view = new DataView(new ArrayBuffer(text.length * width));
  const littleEndian = encoding.lineFeed[0] !== 0;
  let end = 0;
  for (let at = 0; at < text.length; at++, end += width) {
    const code = width === 2 ? text.charCodeAt(at) : (text.codePointAt(at) as number);
    if (width === 2) view.setUint16(end, code, littleEndian);
    else view.setUint32(end, code, littleEndian);
    if (code > 0xffff) at++;
  }
  return new Uint8Array(view.buffer, 0, end);
}

/** Lines end in LF or CRLF. In text without any LF, as old Macs save it, they end in CR. */
export function savedLines(text: string): string[] {
  const ending = text.includes("\n") ? "\n" : "\r";
  let count = 1;
  for (let at = text.indexOf(ending); at >= 0; at = text.indexOf(ending, at + 1)) count++;
  reserveItems(count * 3);
  const lines = text.split(ending === "\n" ? /\r?\n/ : ending);
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

function joined(first: Uint8Array, second: Uint8Array): Uint8Array {
  const both = new ByteBuilder();
  both.add(first);
  both.add(second);
  return both.finish();
}

/** Gives the lines of `savedLines` without holding them all. */
export class TextLines {
  /** Of the line last given. */
  number = 0;
  /** The length of that line's ending. */
  ending = 0;
  private unread: Uint8Array = NOTHING;
  private encoding: Encoding | undefined;
  private isMarked = false;
  /** What is left of text whose lines end in CR. */
  private macText = "";

  /** `readChunk` gives nothing at the end. `what` begins the message of a failure. */
  constructor(
    private readonly readChunk: () => Uint8Array,
    private readonly what: string,
  ) {}

  /** The next line with its ending, which is empty only at the end. An encoding holds for later lines too. */
  next(asked?: Encoding): string {
    if (this.macText !== "") return this.macLine();
    this.encoding ??= this.begin(asked);
    if (!this.encoding) return "";
    if (asked && !this.isMarked) this.encoding = asked;
    const bytes = this.lineBytes(this.encoding);
    if (bytes.length === 0) return "";
    reserve(bytes.length);
    const line = this.encoding.decode(bytes) ?? invalid(this.what, this.encoding, ++this.number);
    if (this.number === 0 && !line.endsWith("\n")) {
      this.macText = line;
      return this.macLine();
    }
    this.number++;
    this.ending = line.endsWith("\r\n") ? 2 : line.endsWith("\n") ? 1 : 0;
    return line;
  }

  private macLine(): string {
    const end = this.macText.indexOf("\r") + 1;
    const line = this.macText.slice(0, end || undefined);
    this.macText = this.macText.slice(line.length);
    this.number++;
    this.ending = end > 0 ? 1 : 0;
    return line;
  }

  /** Undefined if there is no text at all. */
  private begin(asked: Encoding | undefined): Encoding | undefined {
    let head: Uint8Array = NOTHING;
    for (let more; isPartOfMark(head) && (more = this.readChunk()).length > 0;) head = joined(head, more);
    if (head.length === 0) return undefined;
    const { encoding, start } = encodingOf(head, asked);
    this.unread = head.subarray(start);
    this.isMarked = start > 0;
    return encoding;
  }

  private lineBytes(encoding: Encoding): Uint8Array {
    let end = lineEnd(this.unread, encoding);
    if (end > 0) return this.take(end);
    const line = new ByteBuilder();
    while (end === 0) {
      // A chunk may stop in the middle of a unit.
      line.add(this.take(this.unread.length - (this.unread.length % encoding.lineFeed.length)));
      const more = this.readChunk();
      if (more.length === 0) break;
      this.unread = joined(this.unread, more);
      end = lineEnd(this.unread, encoding);
    }
    line.add(this.take(end || this.unread.length));
    return line.finish();
  }

  private take(count: number): Uint8Array {
    const taken = this.unread.subarray(0, count);
    this.unread = this.unread.subarray(count);
    return taken;
  }
}
