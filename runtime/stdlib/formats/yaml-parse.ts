import type { CST, ParsedNode, Scalar, YAMLMap } from "yaml";
import { fail } from "../../syntax/errors.js";
import { share } from "../../values/container.js";
import { Dict, ENTRY_ITEMS } from "../../values/dict.js";
import { display } from "../../values/display.js";
import { List } from "../../values/list.js";
import { grow, reserveItems, spend } from "../../values/meter.js";
import type { Value } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import { Lazy } from "../lazy.js";
import { checkNesting, placeOf, slipAt } from "../support/data.js";
import { foresee } from "../support/foresee.js";
import { rewrite } from "../support/rewrite.js";
import { withoutByteOrderMark } from "../support/whitespace.js";
import { plainValue, taggedValue } from "./yaml-scalars.js";

export const yamlPackage = new Lazy(() => import("yaml"), "yaml");

/** What the package's two trees take for each token. */
const TOKEN_BYTES = 128;
const TOKENS_PER_MS = 4000;
const CORE_TAG = "tag:yaml.org,2002:";

class YamlReader {
  /** An anchor has no value until its node has been read. */
  private readonly anchors = new Map<string, { value?: Value }>();

  constructor(private readonly text: string) {}

  document(vm: Vm): Value {
    // Scalars and tags are resolved here, and so are equal keys, which the package finds in quadratic time.
    const composer = new yamlPackage.exports.Composer({
      schema: "failsafe",
      resolveKnownTags: false,
      merge: false,
      uniqueKeys: false,
    });
    const [document, another] = composer.compose(this.tokens(vm), true, this.text.length);
    const [error] = document.errors;
    if (error) this.fail(error.message, error.pos[0]);
    if (another) this.fail("more than one document is not supported", another.range[0]);
    return this.value(document.contents);
  }

  private fail(problem: string, offset: number): never {
    const { line, column } = placeOf(this.text, offset);
    fail(
      "INVALID_DATA",
      `YAML parse error: ${problem} at line ${line} column ${column + 1}`,
      slipAt(this.text, offset),
    );
  }

  /** Feeds the package a token at a time, so that the limits can stop it. */
  private tokens(vm: Vm): CST.Token[] {
    const { Lexer, Parser } = yamlPackage.exports;
    const parser = new Parser();
    const tokens: CST.Token[] = [];
    let count = 0;
    for (const lexeme of new Lexer().lex(this.text)) {
      spend(16 + (lexeme.length >> 2));
      grow(TOKEN_BYTES, ++count * TOKEN_BYTES);
      tokens.push(...parser.next(lexeme));
      // The stack also holds the document and a scalar.
      checkNesting(parser.stack.length - 2, "YAML input");
    }
    foresee(count / TOKENS_PER_MS, vm);
    return [...tokens, ...parser.end()];
  }

  private value(node: ParsedNode | null): Value {
    const { isAlias, isMap, isSeq } = yamlPackage.exports;
    spend(4);
    if (node === null) return null;
    if (isAlias(node)) {
      // An alias is the same value again, not a copy, so a chain of them cannot fill the memory.
      const anchor =
        this.anchors.get(node.source) ?? this.fail(`unknown anchor '${node.source}'`, node.range[0]);
      return anchor.value === undefined
        ? this.fail(`'${node.source}' contains itself`, node.range[0])
        : anchor.value;
    }
    const anchor: { value?: Value } = {};
    if (node.anchor) this.anchors.set(node.anchor, anchor);
    let value: Value;
    if (isSeq(node)) value = new List(node.items.map((item) => this.value(item as ParsedNode)));
    else value = isMap(node) ? this.mapping(node) : this.scalar(node);
    if (node.anchor) anchor.value = share(value);
    return value;
  }

  private scalar({ source, tag, type, range }: Scalar.Parsed): Value {
    if (!tag?.startsWith(CORE_TAG)) return type === "PLAIN" && tag !== "!" ? plainValue(source) : source;
    const name = tag.slice(CORE_TAG.length);
    const value = taggedValue(name, source);
    return value === undefined ? this.fail(`"${source}" is not a valid !!${name}`, range[0]) : value;
  }

  private mapping({ items, range }: YAMLMap.Parsed): Dict {
    const dict = new Dict();
    const merged: Dict[][] = [];
    for (const pair of items) {
      const key = display(this.value(pair.key));
      if (dict.has(key)) this.fail(`duplicate entry with key "${key}"`, (pair.key?.range ?? range)[0]);
      const value = this.value(pair.value);
      const sources = key === "<<" && isMergeKey(pair.key) && (value instanceof List ? value.items : [value]);
      if (sources && sources.every((source) => source instanceof Dict)) merged.push(sources);
      else dict.set(key, value);
    }
    // The mapping's own keys win, and then the earlier of those that it merges.
    for (const source of merged.flat()) {
      reserveItems(source.size * ENTRY_ITEMS);
      spend(source.size);
      source.forEach((value, key) => {
        if (!dict.has(key)) dict.set(key, share(value));
      });
    }
    return dict;
  }
}

function isMergeKey(key: ParsedNode): boolean {
  if (!yamlPackage.exports.isScalar(key)) return false;
  return key.tag === undefined ? key.type === "PLAIN" : key.tag === `${CORE_TAG}merge`;
}

export function parseYaml(text: string, vm: Vm): Value {
  // YAML counts a lone CR as the end of a line, and the package does not.
  return new YamlReader(rewrite(withoutByteOrderMark(text), /\r(?!\n)/g, () => "\n")).document(vm);
}
