import { decodeSource } from "../../syntax/decode.js";
import { ScriptError } from "../../syntax/errors.js";
import type { Source } from "../../syntax/source.js";
import type { Names } from "../names/bindings.js";
import type { Diagnostic, Span } from "../types.js";
import { parseTolerantly, unreadable, type Parse } from "./recovery.js";
import { reparse } from "./reparse.js";
import { Tokens } from "./tokens.js";
import { Nodes } from "./walk.js";

const BYTE_ORDER_MARK = "\ufeff";

/** What can be known of a script from its text alone, whether or not it is whole. */
export class ParsedFile {
  readonly source: Source;
  readonly tree: Parse["tree"];
  readonly tokens: Tokens;
  readonly errors: readonly Diagnostic[];
  readonly lexicalFaults: Parse["lexicalFaults"];
  /** The statements that the tree holds only the start of, if that. */
  readonly broken: readonly Span[];
  /** Whether it was given as text that starts with a byte-order mark. */
  readonly hasMark: boolean;
  /** Its names as they were last resolved, and what its imports then bound. */
  resolved: { imported: string; names: Names } | undefined;
  private allNodes: Nodes | undefined;
  private readonly parse: Parse;

  /** Parts of `spare`, another version of the file, go into this one, and nothing may use it again. */
  constructor(
    readonly path: string,
    content: string | Uint8Array,
    spare?: ParsedFile,
  ) {
    this.hasMark = content[0] === BYTE_ORDER_MARK;
    let parse: Parse;
    try {
      // An editor counts the mark among its offsets.
      this.source = decodeSource(path, this.hasMark ? ` ${content.slice(1)}` : content);
      parse = (spare && reparse(spare.parse, spare.source.text, this.source)) ?? parseTolerantly(this.source);
    } catch (thrown) {
      if (!(thrown instanceof ScriptError)) throw thrown;
      this.source = thrown.frames[0].source;
      parse = unreadable(thrown);
    }
    this.parse = parse;
    this.tree = parse.tree;
    this.lexicalFaults = parse.lexicalFaults;
    this.broken = parse.broken;
    this.tokens = new Tokens(this.source.text, parse.tokens);
    this.errors = parse.errors.map(({ message, hint, frames }) => ({
      ...this.tokens.spanAt(frames[0].offset),
      severity: "error",
      code: "SYNTAX",
      message,
      help: hint,
    }));
  }

  /** A module that comes with Scruff has a name such as `<cli>`, and no file. */
  get isBundled(): boolean {
    return this.path.startsWith("<");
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
