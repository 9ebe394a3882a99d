import type { Assignment, Expression, Index, Member, Mutability, Name, Pattern } from "../../syntax/tree.js";
import { constant, Op, type Link, type Variable } from "../plan.js";
import { NO_ARGUMENTS } from "./builder.js";
import { failWith, onCell, publish, read, write, type Context } from "./context.js";
import { binary, get } from "./expressions.js";
import type { Binding } from "./scopes.js";

type PlacedLink = Link & { readonly at: number };

/** A function literal takes the name that it is given to, for stack traces. */
export function valueFor(context: Context, name: string, value: Expression): Variable {
  return value.kind === "function" ? context.closure(value, name) : context.expression(value);
}

/** Lowers the change, or its refusal. For a local that may stand in for a global, that is decided when it runs. */
function ifMutable(context: Context, binding: Binding, verb: string, at: number, change: () => void): void {
  const refuse = ({ mutability, name }: Binding): void => {
    const kind = mutability === "let" ? "immutable let" : "const";
    failWith(context, "OPERATION_NOT_SUPPORTED", `Cannot ${verb} ${kind} binding: ${name}`, at);
  };
  const { shadowed } = context.scopes.noteChange(binding);
  if (binding.mutability !== "mut") return refuse(binding);
  if (shadowed && shadowed.mutability !== "mut") {
    const usesGlobal = onCell(context, Op.Is, binding, NO_ARGUMENTS, at);
    usesGlobal.name = "global";
    context.builder.branch(context.builder.resultOf(usesGlobal), at, () => refuse(shadowed));
  }
  change();
}

export function assignName(context: Context, binding: Binding, value: Variable, at: number): void {
  ifMutable(context, binding, "reassign", at, () => write(context, binding, value, at));
}

export function declareName(context: Context, { name, at }: Name, mutability: Mutability): Binding {
  if (context.scopes.isDeclaredHere(name))
    failWith(context, "OPERATION_NOT_SUPPORTED", `Duplicate declaration in the same scope: ${name}`, at);
  return context.scopes.declare(name, mutability);
}

export function bind(
  context: Context,
  pattern: Pattern,
  value: Variable,
  bindName: (name: Name, value: Variable) => void,
): void {
  const { builder } = context;
  const { at } = pattern;
  if (pattern.kind === "name") return bindName(pattern, value);
  if (pattern.kind === "ignore") return;
  // The pattern may assign the very variable that it takes apart.
  const whole = value.name === "" ? value : builder.settle(value, at);
  if (pattern.kind === "array-pattern") {
    pattern.items.forEach((item, i) =>
      bind(context, item, get(context, whole, "item", constant(i), at), bindName),
    );
    if (pattern.rest)
      bindName(pattern.rest, builder.intrinsic("patternRest", at, whole, pattern.items.length));
  } else {
    for (const key of pattern.keys) bindName(key, get(context, whole, "key", constant(key.name), at));
    const keys = pattern.keys.map(({ name }) => name);
    if (pattern.rest) bindName(pattern.rest, builder.intrinsic("patternOtherKeys", at, whole, ...keys));
  }
}

function store(context: Context, binding: Binding, path: PlacedLink[], value: Variable, at: number): void {
  const { builder, scopes } = context;
  let holder = binding.variable as Variable;
  if (binding.isInCell) {
    const owning = onCell(context, Op.Own, binding, NO_ARGUMENTS, at);
    owning.detail = path;
    holder = builder.resultOf(owning);
  } else {
    if (!scopes.isSet(binding)) write(context, binding, read(context, binding, at), at);
    const owning = builder.emit(Op.Own, [holder], at);
    owning.detail = path;
    owning.result = holder;
    publish(context, binding, at);
  }
  path.forEach((link, i) => {
    const isLast = i === path.length - 1;
    const step = builder.emit(
      isLast ? Op.Put : Op.Reach,
      isLast ? [holder, link.key, value] : [holder, link.key],
      link.at,
    );
    step.access = link.access;
    if (!isLast) holder = builder.resultOf(step);
  });
}

/** Whether the value comes from a call, which may be given the very place that is being assigned. */
function comesFromCall(value: Expression): boolean {
  if (value.kind === "index" || value.kind === "member") return comesFromCall(value.object);
  return (
    value.kind === "call" || value.kind === "array" || (value.kind === "binary" && value.operator === "|>")
  );
}

export function assignment(context: Context, { target, operator, value, at }: Assignment): void {
  const { builder, scopes } = context;
  const nodes: (Index | Member)[] = [];
  let root: Expression = target;
  for (; root.kind === "index" || root.kind === "member"; root = root.object) nodes.unshift(root);
  const { name, at: rootAt } = root as Name;
  if (nodes.length === 0 && !operator) {
    // A function literal may call itself, so its variable comes first; any other value may not see it.
    if (value.kind === "function") scopes.forAssigning(name);
    const assigned = valueFor(context, name, value);
    return assignName(context, scopes.forAssigning(name), assigned, rootAt);
  }

  const knownKeys: Context["knownKeys"] = [];
  const path = nodes.map((node): PlacedLink => {
    if (node.kind === "member") return { access: "field", key: constant(node.name), at: node.at };
    const key = context.expression(node.key);
    knownKeys.push({ node: node.key, key, calls: builder.calls });
    return { access: "index", key, at: node.at };
  });
  const binding = scopes.forReading(name) ?? scopes.forAssigning(name);
  let assigned: Variable;
  if (operator) {
    const follow = (object: Variable, link: PlacedLink): Variable =>
      get(context, object, link.access, link.key, link.at);
    assigned = binary(context, path.reduce(follow, read(context, binding, rootAt)), {
      operator,
      right: value,
      at,
    });
  } else {
    if (comesFromCall(value)) context.knownKeys = knownKeys;
    assigned = context.expression(value);
    context.knownKeys = [];
  }
  if (path.length === 0) return assignName(context, binding, assigned, rootAt);
  // `a[0] = a` stores what the variable held before the change.
  const stored = assigned === binding.variable ? builder.settle(assigned, at) : assigned;
  ifMutable(context, binding, "mutate", rootAt, () => store(context, binding, path, stored, rootAt));
}
