// Programs write the syntax of Rust's regex crate. RE2's is nearly the same, but its classes are ASCII.
import { fail } from "../../syntax/errors.js";

const WORD = String.raw`\p{L}\p{M}\p{Nd}\p{Nl}\p{Pc}`;
/** Each as the inside of a bracketed class. */
const CLASSES: Record<string, string | undefined> = {
  d: String.raw`\p{Nd}`,
  D: String.raw`\P{Nd}`,
  s: String.raw`\p{White_Space}`,
  S: String.raw`\P{White_Space}`,
  w: WORD,
  W: String.raw`\p{No}\p{Pd}\p{Ps}\p{Pe}\p{Pi}\p{Pf}\p{Po}\p{S}\p{Z}\p{C}`,
};
const MAX_REPEAT = 1000;

const ESCAPE = /\\(?:[xuUpP]\{[^}]*\}|u[\da-fA-F]{4}|U[\da-fA-F]{8}|b\{(?:start|end)\}|[^])/y;
const FLAGS = /\(\?([a-zA-Z]*)(?:-([a-zA-Z]+))?([:)])/y;
const COUNT = /\{\s*(\d+)\s*(?:(,)\s*(\d*)\s*)?\}/y;
const CLASS_OPENING = /\[(\^?)(\]?)/y;
const NAMED_CLASS = /\[:\^?[a-z]+:\]/y;
const SET_OPERATOR = /&&|~~|--(?!\])/y;
const BLANK = /\s|#[^\n]*/y;

/** Thrown for what Rust refuses and RE2 would take. */
export class InvalidPattern extends Error {}

function unsupported(what: string): never {
  fail("OPERATION_NOT_SUPPORTED", `${what} in a regular expression is not supported`);
}

/** The flags that only the translation heeds. */
interface Mode {
  verbose: boolean;
  unicode: boolean;
}

class Translator {
  private at = 0;
  private mode: Mode = { verbose: false, unicode: true };
  private readonly outerModes: Mode[] = [];

  constructor(private readonly pattern: string) {}

  translate(): string {
    let out = "";
    while (this.at < this.pattern.length) out += this.blank() ?? this.escape(false) ?? this.outsideClass();
    return out;
  }

  private take(token: RegExp): RegExpExecArray | undefined {
    token.lastIndex = this.at;
    const match = token.exec(this.pattern) ?? undefined;
    if (match) this.at = token.lastIndex;
    return match;
  }

  private blank(): string | undefined {
    return this.mode.verbose && this.take(BLANK) ? "" : undefined;
  }

  private escape(inClass: boolean): string | undefined {
    const text = this.take(ESCAPE)?.[0];
    if (text === undefined) return undefined;
    const letter = text[1];
    const members = this.mode.unicode ? CLASSES[letter] : undefined;
    if (members) return inClass ? members : `[${members}]`;
    if (letter === "u" || letter === "U") return `\\x{${text.slice(2).replace(/[{}]/g, "")}}`;
    if (letter === "p" || letter === "P")
      return text.replace(/\{(?:sc|script|gc|general_category)[=:]/i, "{");
    if (/[\dQEC]/.test(letter)) throw new InvalidPattern();
    if (letter === "<" || text === "\\b{start}") return String.raw`\b(?<!\w)`;
    return letter === ">" || text === "\\b{end}" ? String.raw`\b(?<=\w)` : text;
  }

  private outsideClass(): string {
    const flags = this.take(FLAGS);
    if (flags) return this.setFlags(flags[1], flags[2] ?? "", flags[3] === ":");
    const count = this.take(COUNT);
    if (count) {
      if (Math.max(+count[1], +(count[3] ?? 0)) > MAX_REPEAT) unsupported(`A count over ${MAX_REPEAT}`);
      return `{${count.slice(1).join("")}}`;
    }
    const opening = this.take(CLASS_OPENING);
    if (opening) return `${opening[0]}${this.classMembers()}]`;
    if (/^(?:\{|\(\?<[=!])/.test(this.pattern.slice(this.at, this.at + 4))) throw new InvalidPattern();
    const character = this.pattern[this.at++];
    if (character === "(") this.outerModes.push(this.mode);
    if (character === ")") this.mode = this.outerModes.pop() ?? this.mode;
    return character;
  }

  private setFlags(on: string, off: string, opensGroup: boolean): string {
    const after = (flag: string, before: boolean): boolean =>
      on.includes(flag) || (before && !off.includes(flag));
    if (on.includes("R")) unsupported("The flag R");
    if (opensGroup) this.outerModes.push(this.mode);
    this.mode = { verbose: after("x", this.mode.verbose), unicode: after("u", this.mode.unicode) };
    const others = `${on}-${off}`.replace(/[xuR]/g, "").replace(/-$/, "");
    return opensGroup ? `(?${others}:` : others && `(?${others})`;
  }

  /** Reads up to the closing bracket. A class within a class adds its members. */
  private classMembers(): string {
    let out = "";
    while (this.pattern[this.at] !== "]") {
      if (this.at >= this.pattern.length) throw new InvalidPattern();
      if (out !== "" && this.take(SET_OPERATOR)) unsupported("An operator between classes");
      out += this.blank() ?? this.escape(true) ?? this.take(NAMED_CLASS)?.[0] ?? this.classMember();
    }
    this.at++;
    return out;
  }

  private classMember(): string {
    const opening = this.take(CLASS_OPENING);
    if (!opening) return this.pattern[this.at++];
    const members = (opening[2] && "\\]") + this.classMembers();
    return opening[1]
      ? unsupported("A negated class within a class")
      : members.replace(/^-|(?<!\\)-$/g, "\\-");
  }
}

export function translatePattern(pattern: string): string {
  return new Translator(pattern).translate();
}
