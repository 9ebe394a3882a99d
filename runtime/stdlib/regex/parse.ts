// Programs write the syntax of Rust's regex crate: https://docs.rs/regex/1/regex/#syntax
import { fail } from "../../syntax/errors.js";
import { spend } from "../../values/meter.js";
import { propertyName } from "./properties.js";
import { asciiSet, negatedIf, property, range, SHORTHANDS, union } from "./sets.js";
import { InvalidPattern, type CharacterSet, type Node, type Tree, type WordPlace } from "./tree.js";

const MAX_DEPTH = 250;

const BLANKS = /(?:\p{White_Space}+|#[^\n]*)+/uy;
const CHARACTER = /[^]/uy;
const COUNT = /[*+?]|\{\s*(\d+)\s*(?:(,)\s*(\d*)\s*)?\}/y;
const GROUP_NAME = /\?P?<([_\p{Alphabetic}][_.[\]\p{Alphabetic}\p{N}]*)>/uy;
const FLAGS = /\?([imsRUux]*)(?:-([imsRUux]+))?([:)])/y;
const WORD_PLACE = /\\(?:b\{((?:start|end)(?:-half)?)\}|[bB<>])/y;
const TEXT_EDGE = /\\[Az]/y;
const CODE = /[xuU]\{([\da-fA-F]+)\}|x([\da-fA-F]{2})|u([\da-fA-F]{4})|U([\da-fA-F]{8})/y;
const PROPERTY = /([pP])(?:\{(\^?)(?:([^}=:!]*)(!=|[=:]))?([^}]*)\}|([^{]))/uy;
const ASCII_CLASS = /\[:(\^?)([a-z]+):\]/y;
const SET_OPERATOR = /&&|--|~~/y;

const CONTROLS = new Map(Object.entries({ a: 7, t: 9, n: 10, v: 11, f: 12, r: 13 }));
const WORD_PLACES: Record<string, WordPlace> = { b: "boundary", B: "inside", "<": "start", ">": "end" };

export function tooLarge(): never {
  fail("INVALID_ARGUMENT", "The regular expression is too large");
}

function invalid(): never {
  throw new InvalidPattern();
}

function isCharacter(set: CharacterSet): set is CharacterSet & { kind: "range" } {
  return set.kind === "range" && set.from === set.to;
}

class Parser {
  private at = 0;
  /** The letters of those that are on. */
  private flags = "u";
  private readonly names = new Map<string, number>();
  private groupCount = 0;
  private hasUnicodeBoundary = false;

  constructor(private readonly pattern: string) {}

  tree(): Tree {
    const root = this.choice(0);
    if (this.at < this.pattern.length) invalid();
    return {
      root,
      names: this.names,
      groupCount: this.groupCount,
      hasUnicodeBoundary: this.hasUnicodeBoundary,
    };
  }

  private has(flag: string): boolean {
    return this.flags.includes(flag);
  }

  private take(token: RegExp): RegExpExecArray | undefined {
    token.lastIndex = this.at;
    const match = token.exec(this.pattern) ?? undefined;
    if (match) this.at = token.lastIndex;
    return match;
  }

  /** The next character that counts, or undefined at the end. */
  private peek(): string | undefined {
    spend(4);
    if (this.has("x")) this.take(BLANKS);
    return this.pattern.at(this.at);
  }

  private passes(character: string): boolean {
    const isNext = this.peek() === character;
    if (isNext) this.at++;
    return isNext;
  }

  private choice(depth: number): Node {
    const parts: Node[] = [];
    do parts.push(this.sequence(depth));
    while (this.passes("|"));
    return parts.length === 1 ? parts[0] : { kind: "choice", parts };
  }

  private sequence(depth: number): Node {
    const parts: Node[] = [];
    for (let next; (next = this.peek()) !== undefined && next !== "|" && next !== ")";) {
      const atom = this.passes("(") ? this.group(depth + 1) : this.atom(depth);
      if (atom) parts.push(this.repeated(atom, depth));
    }
    return parts.length === 1 ? parts[0] : { kind: "sequence", parts };
  }

  private repeated(body: Node, depth: number): Node {
    const count = this.peek() && this.take(COUNT);
    if (!count) return body;
    if (depth > MAX_DEPTH) tooLarge();
    const [written, least, comma, most] = count;
    const min = least ? Number(least) : Number(written === "+");
    const max = written === "?" ? 1 : least && !comma ? min : most ? Number(most) : Infinity;
    if (min > max) invalid();
    const greedy = this.passes("?") === this.has("U");
    return this.repeated({ kind: "repeat", body, min, max, greedy }, depth + 1);
  }

  /** Undefined for one that only sets flags, which then hold to the end of the group around it. */
  private group(depth: number): Node | undefined {
    if (depth > MAX_DEPTH) tooLarge();
    const outer = this.flags;
    const name = this.peek() && this.take(GROUP_NAME)?.[1];
    const flags = name ? undefined : this.take(FLAGS);
    if (flags) {
      const [written, on, off = "", ending] = flags;
      if (/(\w).*\1|^\?\)/.test(written)) invalid();
      this.flags = [...new Set(outer + on)].filter((flag) => !off.includes(flag)).join("");
      if (ending === ")") return undefined;
    }
    const index = flags ? 0 : ++this.groupCount;
    if (name && this.names.has(name)) invalid();
    if (name) this.names.set(name, index);
    const body = this.choice(depth);
    if (!this.passes(")")) invalid();
    this.flags = outer;
    return flags ? body : { kind: "group", index, body };
  }

  private atom(depth: number): Node {
    const [crlf, unicode] = [this.has("R"), this.has("u")];
    const edge = this.passes("^") ? "start" : this.passes("$") ? "end" : undefined;
    if (edge) return this.has("m") ? { kind: "line", edge, crlf } : { kind: "text", edge };
    const textEdge = this.take(TEXT_EDGE)?.[0];
    if (textEdge) return { kind: "text", edge: textEdge === "\\A" ? "start" : "end" };
    const word = this.take(WORD_PLACE);
    if (word) {
      this.hasUnicodeBoundary ||= unicode;
      return { kind: "word", place: (word[1] as WordPlace | undefined) ?? WORD_PLACES[word[0][1]], unicode };
    }
    if (this.passes(".")) {
      const endings = union(crlf ? [range(10), range(13)] : [range(10)]);
      return {
        kind: "set",
        set: this.has("s") ? range(0, 0x10ffff) : { kind: "not", set: endings },
        folding: "none",
      };
    }
    if ("*+?{".includes(this.pattern[this.at])) invalid();
    const set = this.passes("[") ? this.bracketed(depth + 1) : this.member();
    return { kind: "set", set, folding: !this.has("i") ? "none" : unicode ? "unicode" : "ascii" };
  }

  /** A character or an escape. */
  private member(): CharacterSet {
    const [character] = this.take(CHARACTER) ?? invalid();
    return character === "\\" ? this.escape() : range(character.codePointAt(0) as number);
  }

  private escape(): CharacterSet {
    const digits = this.take(CODE)?.slice(1).join("");
    if (digits) {
      const code = parseInt(digits, 16);
      return code > 0x10ffff || (code >= 0xd800 && code <= 0xdfff) ? invalid() : range(code);
    }
    const named = this.take(PROPERTY);
    if (named) {
      const [, letter, caret, key, operator, braced, single] = named;
      spend(1024);
      const negations = Number(letter === "P") + Number(caret === "^") + Number(operator === "!=");
      return negatedIf(negations % 2 === 1, property(propertyName(braced ?? single, key)));
    }
    const [letter] = this.take(CHARACTER) ?? invalid();
    if (/[dswDSW]/.test(letter))
      return negatedIf(letter < "a", SHORTHANDS[letter.toLowerCase()][Number(this.has("u"))]);
    return range(
      CONTROLS.get(letter) ?? (/[\da-zA-Z<>]|[^\0-\x7f]/.test(letter) ? invalid() : letter.charCodeAt(0)),
    );
  }

  /** After the opening bracket. */
  private bracketed(depth: number): CharacterSet {
    if (depth > MAX_DEPTH) tooLarge();
    const negated = this.passes("^");
    const literal: CharacterSet[] = [];
    while (this.passes("-")) literal.push(range(0x2d));
    if (literal.length === 0 && this.passes("]")) literal.push(range(0x5d));
    let set = this.members(literal, depth);
    for (let operator; (operator = this.take(SET_OPERATOR)?.[0]);) {
      if (++depth > MAX_DEPTH) tooLarge();
      set = { kind: operator as "&&" | "--" | "~~", left: set, right: this.members([], depth) };
    }
    this.at++;
    return negatedIf(negated, set);
  }

  /** Adds those up to an operator or the closing bracket. */
  private members(members: CharacterSet[], depth: number): CharacterSet {
    for (let next; (next = this.peek() ?? invalid()) !== "]";) {
      if ("&-~".includes(next) && this.pattern[this.at + 1] === next) break;
      members.push(next === "[" ? this.nested(depth + 1) : this.memberOrRange());
    }
    return union(members);
  }

  private nested(depth: number): CharacterSet {
    const open = this.at;
    const named = this.take(ASCII_CLASS);
    const set = named && asciiSet(named[2]);
    if (set) return negatedIf(named[1] === "^", set);
    this.at = open + 1;
    return this.bracketed(depth);
  }

  /** Rust refuses the dash in `[\w-.]`, which every other engine takes for itself, as this does. */
  private memberOrRange(): CharacterSet {
    const first = this.member();
    const dash = this.at;
    if (!isCharacter(first) || !this.passes("-")) return first;
    const next = this.peek();
    if (next === "]" || next === "-") {
      this.at = dash;
      return first;
    }
    const last = this.member();
    return isCharacter(last) && last.from >= first.from ? range(first.from, last.from) : invalid();
  }
}

export function parsePattern(pattern: string): Tree {
  return new Parser(pattern).tree();
}
