// `JSON.parse` would round large ints, take `1.0` for `1`, and run on past the limits.
import { fail } from "../../syntax/errors.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import { grow, reserve, spend } from "../../values/meter.js";
import { float } from "../../values/numbers.js";
import type { Value } from "../../values/value.js";
import { checkNesting, placeOf, slipAt } from "../support/data.js";
import { readInt } from "../support/numerals.js";
import { RecordMaker } from "../support/records.js";
import { withoutByteOrderMark } from "../support/whitespace.js";

const enum Char {
  Quote = 0x22,
  Plus = 0x2b,
  Comma = 0x2c,
  Minus = 0x2d,
  Point = 0x2e,
  Zero = 0x30,
  Nine = 0x39,
  Colon = 0x3a,
  OpenBracket = 0x5b,
  Backslash = 0x5c,
  CloseBracket = 0x5d,
  E = 0x65,
  OpenBrace = 0x7b,
  CloseBrace = 0x7d,
}

/** An object with more keys than this is a table, not a record. */
const MAX_RECORD_KEYS = 48;
const MAX_KEY_PATHS = 4096;
// About what each takes in memory. They are charged for in batches.
const VALUE_BYTES = 16;
const COLLECTION_BYTES = 96;
const BATCH_BYTES = 16_384;
const LONE_SURROGATE = /\p{Surrogate}/u;

/** A sequence of keys that an object began with. Most objects repeat one that came before. */
class KeyPath {
  readonly longer = new Map<string, KeyPath>();
  /** The one last taken, if its key can be matched in the text as it stands. */
  likely: KeyPath | undefined;
  private maker: RecordMaker | undefined;

  constructor(
    readonly keys: readonly string[],
    readonly quotedKey = "",
  ) {}

  get records(): RecordMaker {
    return (this.maker ??= new RecordMaker(this.keys));
  }
}

class JsonParser {
  private at = 0;
  private chargedBytes = 0;
  private unchargedBytes = 0;
  private pathCount = 0;
  private readonly noKeys = new KeyPath([]);
  /** The values of the records in progress, up to `top`. */
  private readonly pending: Value[] = [];
  private top = 0;

  constructor(private readonly text: string) {}

  document(): Value {
    reserve(this.text.length);
    const value = this.value(0);
    if (!Number.isNaN(this.peek())) this.fail("trailing characters");
    this.charge();
    return value;
  }

  private charge(): void {
    spend(this.unchargedBytes >> 5);
    grow(this.unchargedBytes, (this.chargedBytes += this.unchargedBytes));
    this.unchargedBytes = 0;
  }

  /** Blames the character at `at`, or the end of the text inside an unfinished `part`. */
  private fail(problem: string, part = "a value"): never {
    const ended = this.at >= this.text.length;
    const { line, column } = placeOf(this.text, ended ? this.text.length : this.at + 1);
    const cause = ended ? `EOF while parsing ${part}` : problem;
    fail(
      "INVALID_DATA",
      `JSON parse error: ${cause} at line ${line} column ${column}`,
      slipAt(this.text, this.at),
    );
  }

  /** Moves to the next character that is not white space. */
  private peek(): number {
    let code = this.text.charCodeAt(this.at);
    while (code === 32 || code === 10 || code === 13 || code === 9) code = this.text.charCodeAt(++this.at);
    return code;
  }

  private value(depth: number): Value {
    if ((this.unchargedBytes += VALUE_BYTES) > BATCH_BYTES) this.charge();
    const code = this.peek();
    if (code === Char.Quote) return this.string();
    if (code === Char.Minus || (code >= Char.Zero && code <= Char.Nine)) return this.number();
    if (code === Char.OpenBrace) return this.object(depth + 1);
    if (code === Char.OpenBracket) return this.array(depth + 1);
    if (code === 0x74) return this.word("true", true);
    if (code === 0x66) return this.word("false", false);
    return code === 0x6e ? this.word("null", null) : this.fail("expected value");
  }

  private word(spelling: string, value: Value): Value {
    for (let i = 0; i < spelling.length; i++, this.at++) {
      if (this.text.charCodeAt(this.at) !== spelling.charCodeAt(i)) this.fail("expected ident");
    }
    return value;
  }

  /** Passes one digit or more, and gives their value, which is exact for up to 15. */
  private digits(): number {
    const start = this.at;
    let value = 0;
    for (let code; (code = this.text.charCodeAt(this.at)) >= Char.Zero && code <= Char.Nine; this.at++) {
      value = value * 10 + (code - Char.Zero);
    }
    return this.at > start ? value : this.fail("invalid number");
  }

  private number(): Value {
    const { text, at: start } = this;
    const first = text.charCodeAt(start) === Char.Minus ? ++this.at : start;
    const size = this.digits();
    const wholeEnd = this.at;
    if (text.charCodeAt(first) === Char.Zero && wholeEnd > first + 1) {
      this.at = first + 1;
      this.fail("invalid number");
    }
    if (text.charCodeAt(this.at) === Char.Point) {
      this.at++;
      this.digits();
    }
    if ((text.charCodeAt(this.at) | 32) === Char.E) {
      const sign = text.charCodeAt(++this.at);
      if (sign === Char.Plus || sign === Char.Minus) this.at++;
      this.digits();
    }
    if (this.at === wholeEnd && wholeEnd - first <= 15)
      return first === start ? size : size ? -size : float(-0);
    const numeral = text.slice(start, this.at);
    const exact = this.at === wholeEnd ? readInt(numeral) : undefined;
    if (exact !== undefined) return exact;
    const rounded = Number(numeral);
    if (Number.isFinite(rounded)) return float(rounded);
    this.at--;
    this.fail("number out of range");
  }

  private string(): string {
    const { text, at: open } = this;
    let at = open + 1;
    let escaped = false;
    for (let code; (code = text.charCodeAt(at)) !== Char.Quote; at++) {
      if (code === Char.Backslash) {
        escaped = true;
        at = this.escapeEnd(at + 1);
      } else if (!(code >= 32)) {
        this.at = at;
        this.fail("control character (\\u0000-\\u001F) found while parsing a string", "a string");
      }
    }
    this.at = at;
    const value = escaped ? (JSON.parse(text.slice(open, at + 1)) as string) : text.slice(open + 1, at);
    if (escaped && LONE_SURROGATE.test(value)) this.fail("lone surrogate in hex escape");
    this.at++;
    return value;
  }

  /** The offset of the last character of the escape whose letter is at `at`. */
  private escapeEnd(at: number): number {
    const letter = this.text.charAt(at);
    if (letter !== "" && '"\\/bfnrt'.includes(letter)) return at;
    if (letter === "u" && /^[\da-f]{4}$/i.test(this.text.slice(at + 1, at + 5))) return at + 4;
    this.at = letter === "u" ? at + 4 : at;
    this.fail("invalid escape", "a string");
  }

  /** Passes an opening bracket, and the closing one too unless something lies between them. */
  private opens(close: number, depth: number, part: string): boolean {
    checkNesting(depth, "JSON input");
    this.unchargedBytes += COLLECTION_BYTES;
    this.at++;
    const code = this.peek();
    if (Number.isNaN(code)) this.fail("", part);
    if (code === close) this.at++;
    return code !== close;
  }

  /** Passes a comma or the closing bracket, and tells whether it was a comma. */
  private continues(close: number, part: string): boolean {
    const code = this.peek();
    if (code !== close && code !== Char.Comma)
      this.fail(`expected \`,\` or \`${String.fromCharCode(close)}\``, part);
    this.at++;
    if (code === Char.Comma && this.peek() === close) this.fail("trailing comma");
    return code === Char.Comma;
  }

  private array(depth: number): List {
    const items: Value[] = [];
    if (this.opens(Char.CloseBracket, depth, "a list")) {
      do items.push(this.value(depth));
      while (this.continues(Char.CloseBracket, "a list"));
    }
    return new List(items);
  }

  private key(): string {
    return this.text.charCodeAt(this.at) === Char.Quote ? this.string() : this.fail("key must be a string");
  }

  private member(depth: number): Value {
    if (this.peek() !== Char.Colon) this.fail("expected `:`", "an object");
    this.at++;
    return this.value(depth);
  }

  private follow(path: KeyPath): KeyPath {
    const { likely } = path;
    const start = this.at;
    if (likely && this.text.startsWith(likely.quotedKey, start)) {
      this.at += likely.quotedKey.length;
      return likely;
    }
    const key = this.key();
    let next = path.longer.get(key);
    if (!next) {
      this.pathCount++;
      path.longer.set(key, (next = new KeyPath([...path.keys, key], this.text.slice(start, this.at))));
    }
    return (path.likely = next);
  }

  private object(depth: number): Dict {
    const first = this.top;
    let path = this.noKeys;
    let more = this.opens(Char.CloseBrace, depth, "an object");
    while (more && path.keys.length < MAX_RECORD_KEYS && (path.likely || this.pathCount < MAX_KEY_PATHS)) {
      path = this.follow(path);
      const value = this.member(depth);
      this.pending[this.top++] = value;
      more = this.continues(Char.CloseBrace, "an object");
    }
    const dict = path.records.make(this.pending, first);
    this.top = first;
    for (; more; more = this.continues(Char.CloseBrace, "an object"))
      dict.set(this.key(), this.member(depth));
    return dict;
  }
}

export function parseJson(text: string): Value {
  return new JsonParser(withoutByteOrderMark(text)).document();
}
