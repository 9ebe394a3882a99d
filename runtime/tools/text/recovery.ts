// Parses a file that may be half written. `run` stops at the first fault, and pays for none of this.
import { ScriptError } from "../../syntax/errors.js";
import type { Token } from "../../syntax/lexer.js";
import { checkLength, Parser } from "../../syntax/parser.js";
import { Source } from "../../syntax/source.js";
import type { Statement, Tree } from "../../syntax/tree.js";
import type { Span } from "../types.js";
import { FOREIGN_WORDS } from "./foreign-words.js";
import { indentOf, madeUp, mendTokens } from "./mend-tokens.js";
import { CLOSER_OF, CLOSERS } from "./tokens.js";
import { MAX_ERRORS, TolerantLexer } from "./tolerant-lexer.js";

export interface Parse {
  readonly tree: Pick<Tree, "body" | "imports" | "externs">;
  readonly tokens: readonly Token[];
  /** The offset of the first token of each statement of the top level. */
  readonly starts: readonly number[];
  /** At most one for each line, in the order of the text. */
  readonly errors: readonly ScriptError[];
  /** The offsets of those that the lexer found. */
  readonly lexicalFaults: readonly number[];
  /** The statements that the tree holds only the start of, if that. */
  readonly broken: readonly Span[];
  /** Whether each fault, if there are any, was dealt with inside its own statement. */
  readonly isLocal: boolean;
}

/** What the start of a statement may lack, besides its closing brackets. */
const ENDINGS = [[], ["{", "}"], ["except", "{", "}"]];
const MAX_DROPPED_TOKENS = 3;
const CARRIES_ON = new Set([")", "]", "{", "}", "else", "except"]);

export function offsetOf(error: ScriptError): number {
  return error.frames[0].offset;
}

export function asError(thrown: unknown): ScriptError {
  if (thrown instanceof ScriptError) return thrown;
  throw thrown;
}

/** The index of each bracket's closer, and the closers that are wanted at the end, innermost first. */
function matchBrackets(tokens: readonly Token[]): { closers: Map<number, number>; wanted: string[] } {
  const closers = new Map<number, number>();
  const open: number[] = [];
  const wantedBy = (index: number): string => CLOSER_OF.get(tokens[index].text) as string;
  tokens.forEach(({ text, kind }, i) => {
    if (kind !== "symbol") return;
    if (CLOSER_OF.has(text)) open.push(i);
    if (!CLOSERS.has(text)) return;
    // Braces are known to add up, so a parenthesis that is still open at one is never closed.
    while (text === "}" && open.length > 0 && wantedBy(open[open.length - 1]) !== "}") open.pop();
    if (open.length > 0 && wantedBy(open[open.length - 1]) === text) closers.set(open.pop() as number, i);
  });
  return { closers, wanted: open.map(wantedBy).reverse() };
}

class StrictParser extends Parser {
  readonly starts: number[] = [];

  protected override statement(): Statement {
    if (this.nesting.block === 0) {
      const { at } = this.peek();
      if (this.starts.at(-1) !== at) this.starts.push(at);
    }
    return super.statement();
  }
}

class RecoveringParser extends StrictParser {
  readonly broken: Span[] = [];
  private readonly closers: ReadonlyMap<number, number>;
  private isSalvaging = false;

  constructor(
    source: Source,
    tokens: readonly Token[],
    private readonly errors: ScriptError[],
  ) {
    super(source, tokens);
    this.closers = matchBrackets(tokens).closers;
  }

  /** Gives the error instead of throwing it, and leaves the parser as it was. */
  private attempt(parse: () => Statement): Statement | ScriptError {
    const { tokens, position, enclosing, beforeBlock, nesting, imports, externs } = this;
    const { expression, block } = nesting;
    const { loops } = enclosing;
    const importCount = imports.length;
    const externCount = externs.length;
    try {
      return parse();
    } catch (thrown) {
      Object.assign(this, { tokens, position, enclosing, beforeBlock });
      Object.assign(nesting, { expression, block });
      [enclosing.loops, imports.length, externs.length] = [loops, importCount, externCount];
      return asError(thrown);
    }
  }

  protected override statement(): Statement {
    if (this.isSalvaging) return super.statement();
    const outcome = this.attempt(() => super.statement());
    if (!(outcome instanceof ScriptError)) return outcome;
    const { tokens, position: start } = this;
    const givesUp = this.errors.push(outcome) >= MAX_ERRORS;
    const end = givesUp ? tokens.length - 1 : this.endOfStatement(offsetOf(outcome));
    let lineStart = start;
    while (lineStart > 0 && !tokens[lineStart].startsLine) lineStart--;
    this.broken.push({ start: tokens[lineStart].at, end: tokens[end].at });
    const upToFault = tokens.slice(lineStart, end).filter(({ at }) => at <= offsetOf(outcome));
    outcome.hint ??= upToFault.map(({ text }) => FOREIGN_WORDS.get(text)).find(Boolean);
    const salvaged = this.salvage(tokens.slice(start, end).filter(({ at }) => at < offsetOf(outcome)));
    this.position = end;
    const { at } = tokens[start];
    return salvaged ?? { kind: "expression", value: { kind: "literal", value: null, at }, at };
  }

  /** A statement lasts while lines are indented further than its first, or a bracket that does close is open. */
  private endOfStatement(faultAt: number): number {
    const { source, tokens, position } = this;
    const indent = indentOf(source, tokens[position]);
    for (let index = position; ; index++) {
      const token = tokens[index];
      if (token.kind === "end") return index;
      if (index > position) {
        if (token.text === "}" || (token.text === ";" && token.at >= faultAt)) return index;
        if (token.startsLine && indentOf(source, token) + Number(CARRIES_ON.has(token.text)) <= indent)
          return index;
      }
      index = this.closers.get(index) ?? index;
    }
  }

  /** Finishes the part before the fault, so that its names are known while it is being typed. */
  private salvage(part: readonly Token[]): Statement | undefined {
    const { at } = part.at(-1) ?? { at: 0 };
    for (let length = part.length; length > 0 && part.length - length <= MAX_DROPPED_TOKENS; length--) {
      const kept = part.slice(0, length);
      const { wanted } = matchBrackets(kept);
      for (const ending of ENDINGS) {
        const added = [...wanted, ...ending].map((text) => madeUp(text, at));
        const tokens = [...kept, ...added, { ...madeUp("", at), kind: "end" as const }];
        this.isSalvaging = true;
        const outcome = this.attempt(() => this.detour(tokens, () => super.statement()));
        this.isSalvaging = false;
        if (!(outcome instanceof ScriptError)) return outcome;
      }
    }
    return undefined;
  }
}

function oneForEachLine(source: Source, errors: readonly ScriptError[]): ScriptError[] {
  const byLine = new Map(errors.toReversed().map((error) => [source.locate(offsetOf(error)).line, error]));
  return Array.from(byLine.values())
    .sort((a, b) => offsetOf(a) - offsetOf(b))
    .slice(0, MAX_ERRORS);
}

/** What stands for a file that cannot be read at all. */
export function unreadable(error: ScriptError): Parse {
  const empty = parseTolerantly(new Source("", ""));
  return { ...empty, errors: [error], lexicalFaults: [offsetOf(error)], isLocal: false };
}

/** Reads from `start`, where a line's first token is. Throws only for a source that is too long. */
export function parseTolerantly(source: Source, start = 0): Parse {
  checkLength(source);
  const lexer = new TolerantLexer(source);
  const tokens = lexer.file(start);
  const errors = [...lexer.errors];
  const lexicalFaults = errors.map(offsetOf);
  let firstFault: ScriptError;
  try {
    const parser = new StrictParser(source, tokens);
    return {
      tree: parser.file(lexer.names),
      tokens,
      starts: parser.starts,
      errors: oneForEachLine(source, errors),
      lexicalFaults,
      broken: [],
      isLocal: errors.length === 0,
    };
  } catch (thrown) {
    firstFault = asError(thrown);
  }
  // A string that is not closed takes the rest of its line, and what the parser then misses is no new fault.
  const isEcho = (broken: Span): boolean => lexicalFaults.some((at) => broken.start <= at && at < broken.end);
  const mended = mendTokens(source, tokens, (at, message, hint) => {
    // What the lexer could not read may hold a brace. Only `elif`, which has a hint, is a fault whatever that held.
    if ((hint || lexicalFaults.length === 0) && errors.length < MAX_ERRORS)
      errors.push(new ScriptError("SYNTAX", message, { hint }).at(source, at));
  });
  const faults: ScriptError[] = [];
  const parser = new RecoveringParser(source, mended, faults);
  const tree = parser.file(lexer.names);
  const isLocal = errors.length === 0 && faults.length > 0 && faults.length < MAX_ERRORS;
  errors.push(...faults.filter((_, i) => !isEcho(parser.broken[i])));
  return {
    tree,
    tokens,
    errors: oneForEachLine(source, errors.length > 0 ? errors : [firstFault]),
    lexicalFaults,
    broken: parser.broken,
    starts: parser.starts,
    isLocal,
  };
}
