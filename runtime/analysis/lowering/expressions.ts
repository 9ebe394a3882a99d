import type { Binary, Expression, Index, Member, Name } from "../../syntax/tree.js";
import { share } from "../../values/container.js";
import { float, int } from "../../values/numbers.js";
import { Case, Variant } from "../../values/variant.js";
import { constant, Op, type Access, type Variable } from "../plan.js";
import { Label } from "./builder.js";
import { call } from "./calls.js";
import { jumpOn } from "./conditions.js";
import { isNull, read, unlessNull, type Context } from "./context.js";
import { all, array, dict, struct, template } from "./literals.js";

/** Whether two expressions are written alike and, having no effects, mean the same value. */
function isSame(a: Expression, b: Expression, depth = 0): boolean {
  const same = (x: Expression, y: Expression): boolean => depth < 32 && isSame(x, y, depth + 1);
  if (a.kind === "name") return b.kind === "name" && a.name === b.name;
  if (a.kind === "literal") return b.kind === "literal" && a.value === b.value;
  if (a.kind === "index") return b.kind === "index" && same(a.object, b.object) && same(a.key, b.key);
  if (a.kind === "member")
    return b.kind === "member" && a.name === b.name && !b.optional && same(a.object, b.object);
  if (a.kind !== "binary" || b.kind !== "binary" || a.operator === "|>") return false;
  return a.operator === b.operator && same(a.left, b.left) && same(a.right, b.right);
}

export function lowerExpression(context: Context, node: Expression): Variable {
  const { builder } = context;
  const { at } = node;
  for (const known of context.knownKeys)
    if (known.calls === builder.calls && isSame(known.node, node)) return known.key;
  switch (node.kind) {
    case "literal":
      return constant(typeof node.value === "bigint" ? int(node.value) : node.value);
    case "float":
      return constant(float(node.value));
    case "name":
      return name(context, node);
    case "binary":
      return chain(context, node);
    case "unary":
      return builder.produce(
        node.operator === "-" ? Op.Negate : Op.Not,
        [context.expression(node.operand)],
        at,
      );
    case "call":
      return call(context, node);
    case "member":
    case "index":
      return access(context, node);
    case "function":
      return context.closure(node);
    case "template":
      return template(context, node);
    case "array":
      return array(context, node);
    case "dict":
      return dict(context, node);
    case "struct":
      return struct(context, node);
    case "variant": {
      if (node.payload.length === 0) return constant(share(Variant.of(node.tag, [])));
      const step = builder.emit(Op.Variant, all(context, node.payload), at);
      step.detail = Case.of(node.tag, node.payload.length);
      return builder.resultOf(step);
    }
    case "throw":
      return builder.intrinsic("throw", at, context.expression(node.value));
    case "spawn":
      return builder.intrinsic("spawn", at, context.closure(node.task));
    case "await":
      builder.waits = true;
      return builder.produce(Op.Await, [context.expression(node.value)], at);
    case "yield":
      builder.emit(Op.Yield, [context.expression(node.value)], at);
      return constant(null);
    case "propagate": {
      const outcome = context.expression(node.value);
      const failed = builder.produce(Op.Is, [outcome], at, "failure");
      builder.branch(failed, at, () => builder.emit(Op.Return, [outcome], at));
      return get(context, outcome, "payload", constant(0), at);
    }
  }
}

export function get(
  { builder }: Context,
  object: Variable,
  access: Access,
  key: Variable,
  at: number,
): Variable {
  const step = builder.emit(Op.Get, [object, key], at);
  step.access = access;
  return builder.resultOf(step);
}

function name(context: Context, node: Name): Variable {
  const binding = context.scopes.forReading(node.name);
  if (binding) return read(context, binding, node.at);
  return constant(context.scopes.file.surroundings.builtin(node.name) ?? null);
}

/** Whether evaluating it may take a step of control: a call, a wait or a choice. */
function isInvolved(node: Expression, depth = 0): boolean {
  const involved = (part: Expression): boolean => depth > 32 || isInvolved(part, depth + 1);
  if (node.kind === "binary") return node.operator === "|>" || involved(node.left) || involved(node.right);
  if (node.kind === "index") return involved(node.object) || involved(node.key);
  if (node.kind === "member") return involved(node.object);
  if (node.kind === "unary") return involved(node.operand);
  if (node.kind === "template") return node.parts.some(involved);
  return node.kind !== "name" && node.kind !== "literal" && node.kind !== "float";
}

/** A variable is read after keys that call functions, as in Kujo. */
function access(context: Context, node: Member | Index): Variable {
  const links: (Member | Index)[] = [];
  let start: Expression = node;
  for (; start.kind === "member" || start.kind === "index"; start = start.object) links.unshift(start);
  const keys = links.flatMap((link) => (link.kind === "index" ? [link.key] : []));
  const first = start.kind === "name" ? undefined : context.expression(start);
  const early = keys.some((key) => isInvolved(key)) ? all(context, keys) : [];
  let object = first ?? context.expression(start);
  for (const link of links) {
    const holder = object;
    if (link.kind === "index") {
      object = get(context, holder, "index", early.shift() ?? context.expression(link.key), link.at);
    } else if (link.optional) {
      object = unlessNull(context, holder, link.at, () =>
        get(context, holder, "field", constant(link.name), link.at),
      );
    } else {
      object = get(context, holder, "field", constant(link.name), link.at);
    }
  }
  return object;
}

function chain(context: Context, node: Binary): Variable {
  const links: Binary[] = [];
  let start: Expression = node;
  for (; start.kind === "binary"; start = start.left) links.push(start);
  return links.reduceRight((left, link) => binary(context, left, link), context.expression(start));
}

export function binary(
  context: Context,
  left: Variable,
  { operator, right, at }: Pick<Binary, "operator" | "right" | "at">,
): Variable {
  const { builder } = context;
  if (operator === "|>")
    return call(
      context,
      right.kind === "call" ? right : { kind: "call", callee: right, args: [], at: right.at },
      [left],
    );
  if (operator !== "&&" && operator !== "||" && operator !== "??") {
    const op = "+-*/%".includes(operator) ? Op.Arithmetic : Op.Compare;
    return builder.produce(op, [left, context.expression(right)], at, operator);
  }
  const result = builder.temporary();
  if (operator === "??") {
    const choose = (value: Variable): void => builder.move(result, value, at);
    builder.branch(
      isNull(context, left, at),
      at,
      () => choose(context.expression(right)),
      () => choose(left),
    );
    return result;
  }
  const deciding = operator === "||";
  const decided = new Label();
  builder.move(result, constant(deciding), at);
  builder.jump(deciding ? Op.JumpIf : Op.JumpUnless, [left], decided, at);
  jumpOn(context, right, deciding, decided);
  builder.move(result, constant(!deciding), at);
  builder.place(decided);
  return result;
}
