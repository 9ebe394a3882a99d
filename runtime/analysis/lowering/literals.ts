// Arrays, dicts, structs and templates.
import type { Expression, Spread } from "../../syntax/tree.js";
import { Shape } from "../../values/shape.js";
import { compareText } from "../../values/text.js";
import { constant, Op, type Variable } from "../plan.js";
import type { Context } from "./context.js";

type Node<Kind> = Extract<Expression, { kind: Kind }>;
type Entry = { kind: "entry"; key: Expression; value: Expression };
type Field = { name: string; value: Expression };

export function all(context: Context, nodes: readonly Expression[]): Variable[] {
  return nodes.map((node) => context.expression(node));
}

/** Lowers each spread alone, and the other members in runs. */
function partsOf<Item extends { kind: string }>(
  context: Context,
  members: (Item | Spread)[],
  lowerRun: (run: Item[]) => Variable,
): Variable[] {
  const runs: (Item[] | Spread)[] = [];
  for (const member of members) {
    const last = runs.at(-1);
    if (member.kind === "spread") runs.push(member as Spread);
    else if (Array.isArray(last)) last.push(member as Item);
    else runs.push([member as Item]);
  }
  return runs.map((run) => (Array.isArray(run) ? lowerRun(run) : context.expression(run.value)));
}

function isSpread({ kind }: { kind: string }): boolean {
  return kind === "spread";
}

export function array(context: Context, { items, at }: Node<"array">): Variable {
  const { builder } = context;
  const plain = (run: Expression[]): Variable => builder.produce(Op.Array, all(context, run), at);
  if (!items.some(isSpread)) return plain(items as Expression[]);
  return builder.produce(Op.Intrinsic, partsOf(context, items, plain), at, "spreadArray");
}

/** Undefined unless every key is a string that is spelt out. */
function asFields(entries: Entry[]): Field[] | undefined {
  const fields = entries.flatMap(({ key, value }) =>
    key.kind === "literal" && typeof key.value === "string" ? [{ name: key.value, value }] : [],
  );
  return fields.length === entries.length ? fields : undefined;
}

export function dict(context: Context, { entries, at }: Node<"dict">): Variable {
  const { builder } = context;
  const plain = (run: Entry[]): Variable => {
    const fields = asFields(run);
    if (fields) return record(context, fields, at);
    const pairs = run.flatMap(({ key, value }) => [key, value]);
    return builder.produce(Op.Intrinsic, all(context, pairs), at, "dictOfPairs");
  };
  const spreadEnd = entries.findLastIndex(isSpread) + 1;
  if (spreadEnd === 0) return plain(entries as Entry[]);
  // `{...old, "key": new}` is a copy and then an assignment, which has quick code.
  const changes = asFields(entries.slice(spreadEnd) as Entry[]);
  const parts = partsOf(context, changes ? entries.slice(0, spreadEnd) : entries, plain);
  const stores = (changes ?? []).map(({ name, value }) => [constant(name), context.expression(value)]);
  const joined = builder.produce(Op.Intrinsic, parts, at, "spreadDict");
  for (const store of stores) builder.emit(Op.Put, [joined, ...store], at);
  return joined;
}

/** Whether it gives the same wherever it is written, and cannot fail. */
function isFixed(node: Expression | Spread): boolean {
  if (node.kind === "array") return node.items.every(isFixed);
  if (node.kind === "variant") return node.payload.every(isFixed);
  return (
    node.kind === "literal" || node.kind === "float" || (node.kind === "dict" && node.entries.length === 0)
  );
}

/** A default that is a plain literal is written in, which spares a call for each struct that is made. */
export function struct(context: Context, { name, fields, at }: Node<"struct">): Variable {
  const declared = context.scopes.file.structs.get(name)?.fields ?? [];
  const defaults = declared.flatMap(({ name: field, initial }): Field[] => {
    const value = initial?.body[0].kind === "return" ? initial.body[0].value : undefined;
    const isOmitted = value && !fields.some((given) => given.name === field);
    return isOmitted && isFixed(value) ? [{ name: field, value }] : [];
  });
  return record(context, [...fields, ...defaults], at, name);
}

function record(context: Context, fields: Field[], at: number, struct?: string): Variable {
  const values = new Map(fields.map(({ name, value }) => [name, context.expression(value)]));
  const written = Array.from(values.keys());
  const keys = written.slice().sort(compareText);
  const step = context.builder.emit(
    Op.Record,
    keys.map((key) => values.get(key) as Variable),
    at,
  );
  step.detail = { struct, shape: new Shape(keys, undefined, written) };
  return context.builder.resultOf(step);
}

export function template(context: Context, { parts, at }: Node<"template">): Variable {
  const { builder } = context;
  let text: Variable | undefined;
  for (const part of parts) {
    const value = context.expression(part);
    const shown = typeof value.value === "string" ? value : builder.produce(Op.Display, [value], at);
    text = text ? builder.produce(Op.Arithmetic, [text, shown], at, "+") : shown;
  }
  return text ?? constant("");
}
