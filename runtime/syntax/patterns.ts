// The grammar of patterns, literals and type annotations: everything that holds no expression.
import type { Cursor } from "./cursor.js";
import type { CasePattern, Literal, Name, Pattern } from "./tree.js";

const WORD_LITERALS = new Map([
  ["true", true],
  ["false", false],
  ["null", null],
]);

/** A number, `true`, `false`, `null` or a string without interpolation, if one is next. */
export function parseLiteral(cursor: Cursor): Literal | undefined {
  // The sign is read here because the least int has no positive twin.
  const first = cursor.peek();
  const { at } = first;
  const negative = first.text === "-" && (cursor.peek(1).kind === "int" || cursor.peek(1).kind === "float");
  const { kind, text, parts } = negative ? cursor.peek(1) : first;
  let literal: Literal;
  if (kind === "int") {
    const size = BigInt(text.includes("_") ? text.replaceAll("_", "") : text);
    const value = negative ? -size : size;
    if (text.length > 15 && BigInt.asIntN(64, value) !== value)
      cursor.fail(at, `Numeric literal overflow: ${text}`);
    literal = { kind: "literal", value, at };
  } else if (kind === "float") {
    const value = Number(text.replaceAll("_", ""));
    if (value === Infinity) cursor.fail(at, `Numeric literal overflow: ${text}`);
    literal = { kind: "float", value: negative ? -value : value, at };
  } else {
    const value = parts?.length === 1 ? (parts[0] as string) : WORD_LITERALS.get(text);
    if (value === undefined) return undefined;
    literal = { kind: "literal", value, at };
  }
  cursor.position += negative ? 2 : 1;
  return literal;
}

/** Annotations document a program and do not change how it runs, so they leave no node. */
export function skipType(cursor: Cursor): void {
  cursor.nested("expression", () => {
    if (cursor.accept("[")) cursor.list("]", "the type", () => skipType(cursor));
    else if (!cursor.accept("func") && !cursor.accept("null")) cursor.name("a type");
    for (;;) {
      if (cursor.accept("<")) cursor.list(">", "the type arguments", () => skipType(cursor));
      else if (cursor.is("[") && cursor.is("]", 1)) cursor.position += 2;
      else if (!cursor.accept("?")) return;
    }
  });
}

export function skipAnnotation(cursor: Cursor): void {
  if (cursor.accept(":")) skipType(cursor);
}

function parseParts<Item>(cursor: Cursor, close: string, item: () => Item): [Item[], Name | undefined] {
  const items: Item[] = [];
  let rest: Name | undefined;
  cursor.list(close, "the pattern", () => {
    if (rest) cursor.expected(`'${close}' after '...${rest.name}'`);
    if (cursor.accept("...")) rest = cursor.name("a name after '...'");
    else items.push(item());
  });
  return [items, rest];
}

export function parsePattern(cursor: Cursor): Pattern {
  const { at } = cursor.peek();
  if (cursor.accept("_")) return { kind: "ignore", at };
  if (cursor.accept("[")) {
    const [items, rest] = cursor.nested("expression", () =>
      parseParts(cursor, "]", () => parsePattern(cursor)),
    );
    return { kind: "array-pattern", items, rest, at };
  }
  if (!cursor.accept("{")) return cursor.name("a name to bind");
  const [keys, rest] = parseParts(cursor, "}", () => cursor.name("a key"));
  return { kind: "dict-pattern", keys, rest, at };
}

/** Whether a pattern and `:=` come next. Line breaks end nothing, so this is what tells it from an index. */
export function startsDestructuring(cursor: Cursor): boolean {
  for (let ahead = 0, open = 0; ; ahead++) {
    const { kind, text } = cursor.peek(ahead);
    if (kind === "end") return false;
    if (text === "[" || text === "{") open++;
    else if (open === 0) return false;
    else if (text === "]" || text === "}") open--;
    else if (kind !== "name" && text !== "," && text !== "...") return false;
    if (open === 0) return cursor.is(":=", ahead + 1) || cursor.is("=", ahead + 1);
  }
}

/** Reads `Name` or `Enum::Case`. The built-in cases are known by their short names. */
export function parseTag(cursor: Cursor): string {
  const first = cursor.name("a pattern").name;
  if (!cursor.accept("::")) return first;
  const tag = `${first}::${cursor.memberName("a case after '::'")}`;
  return /^Result::(Ok|Err)$|^Option::(Some|None)$/.test(tag) ? tag.slice(8) : tag;
}

export function parseCasePattern(cursor: Cursor, inPayload = false): CasePattern {
  const { at, text } = cursor.peek();
  if (cursor.accept("_")) return { kind: "ignore", at };
  const literal = parseLiteral(cursor);
  if (literal) return literal;
  // A bare word in a `case` is a tag, as in Kujo, unless a guard follows that could use it as a name.
  const binds = inPayload || (cursor.is("if", 1) && !/^[A-Z]/.test(text));
  if (binds && text !== "None" && !cursor.is("::", 1) && !cursor.is("(", 1)) return cursor.name("a pattern");
  const tag = parseTag(cursor);
  if (!cursor.accept("(")) return { kind: "tag", tag, at };
  const parsePayload = (): CasePattern[] =>
    cursor.list(")", "the pattern", () => parseCasePattern(cursor, true));
  return { kind: "tag", tag, payload: cursor.nested("expression", parsePayload), at };
}
