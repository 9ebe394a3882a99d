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

/** Lowers each spread alone, and the other members in runs, and joins them with the intrinsic. */
function spreading<Item extends { kind: string }>(
  context: Context,
  join: "spreadArray" | "spreadDict",
  members: (Item | Spread)[],
  at: number,
  lowerRun: (run: Item[]) => Variable,
): Variable {
  if (!members.some(({ kind }) => kind === "spread")) return lowerRun(members as Item[]);
  const runs: (Item[] | Spread)[] = [];
  for (const member of members) {
    const last = runs.at(-1);
    if (member.kind === "spread") runs.push(member as Spread);
    else if (Array.isArray(last)) last.push(member as Item);
    else runs.push([member as Item]);
  }
  const parts = runs.map((run) => (Array.isArray(run) ? lowerRun(run) : context.expression(run.value)));
  return context.builder.produce(Op.Intrinsic, parts, at, join);
}

export function array(context: Context, { items, at }: Node<"array">): Variable {
  return spreading(context, "spreadArray", items, at, (run: Expression[]) =>
    context.builder.produce(Op.Array, all(context, run), at),
  );
}

export function dict(context: Context, { entries, at }: Node<"dict">): Variable {
  return spreading(context, "spreadDict", entries, at, (run: Entry[]) => {
    const fields = run.flatMap(({ key, value }) =>
      key.kind === "literal" && typeof key.value === "string" ? [{ name: key.value, value }] : [],
    );
    if (fields.length === run.length) return record(context, fields, at);
    const pairs = all(
      context,
      run.flatMap(({ key, value }) => [key, value]),
    );
    return context.builder.produce(Op.Intrinsic, pairs, at, "dictOfPairs");
  });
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
