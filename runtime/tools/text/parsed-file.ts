import { decodeSource } from "../../syntax/decode.js";
import { ScriptError } from "../../syntax/errors.js";
import { Source } from "../../syntax/source.js";
import type { Tree } from "../../syntax/tree.js";
import type { Diagnostic } from "../types.js";
import { parseTolerantly } from "./recovery.js";
import { Tokens } from "./tokens.js";
import { Nodes } from "./walk.js";

const BYTE_ORDER_MARK = "\ufeff";

/** What can be known of a script from its text alone, whether or not it is whole. */
export class ParsedFile {
  readonly source: Source;
  readonly tree: Tree;
  readonly tokens: Tokens;
  readonly errors: readonly Diagnostic[];
  /** The words in what could not be parsed, any of which it may have defined. */
  readonly unparsedWords: ReadonlySet<string>;
  /** Whether it was given as text that starts with a byte-order mark. */
  readonly hasMark: boolean;
  private allNodes: Nodes | undefined;

  constructor(
    readonly path: string,
    content: string | Uint8Array,
  ) {
    this.hasMark = content[0] === BYTE_ORDER_MARK;
    let undecoded: ScriptError | undefined;
    try {
      // An editor counts the mark among its offsets.
      this.source = decodeSource(path, this.hasMark ? ` ${content.slice(1)}` : content);
    } catch (thrown) {
      if (!(thrown instanceof ScriptError)) throw thrown;
      undecoded = thrown;
      this.source = thrown.frames[0].source;
    }
    const { tree, tokens, errors, unparsedWords } = parseTolerantly(
      undecoded ? new Source(path, "") : this.source,
    );
    this.tree = tree;
    this.unparsedWords = unparsedWords;
    this.tokens = new Tokens(this.source.text, tokens);
    this.errors = (undecoded ? [undecoded] : errors).map(({ message, hint, frames }) => ({
      ...this.tokens.spanAt(frames[0].offset),
      severity: "error",
      code: "SYNTAX",
      message,
      help: hint,
    }));
  }

  get nodes(): Nodes {
    return (this.allNodes ??= new Nodes(this.tree.body));
  }

  /** The text from one offset to another, on one line and without comments. */
  excerpt(start: number, end: number): string {
    const { tokens, source } = this;
    let text = "";
    for (let index = tokens.indexAt(start), reached = start; tokens.all[index]?.at < end; index++) {
      const token = tokens.all[index];
      if (token.at < reached) continue;
      if (token.at > reached && !/[([]$/.test(text) && !/^[),\]]/.test(token.text)) text += " ";
      text += source.text.slice(token.at, (reached = tokens.endOf(token)));
    }
    return text;
  }
}
