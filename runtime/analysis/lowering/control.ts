import type { CasePattern, Name, Pattern, Statement } from "../../syntax/tree.js";
import { constant, Op, type Variable } from "../plan.js";
import { bind } from "./assignments.js";
import { Label, NO_ARGUMENTS } from "./builder.js";
import { jumpOn } from "./conditions.js";
import { write, type Context } from "./context.js";
import { get } from "./expressions.js";
import { cursor } from "./cursors.js";
import { makesPairs, pairsOf } from "./pairs.js";
import type { Binding } from "./scopes.js";

type Node<Kind> = Extract<Statement, { kind: Kind }>;
type LowerBody = (body: readonly Statement[]) => void;

function declareMutable(context: Context, { name, at }: Name, value: Variable): void {
  write(context, context.scopes.declare(name, "mut"), value, at);
}

/** The variables that every branch that can finish has set. */
function setByAll(branches: { body: Statement[]; set: Binding[] }[]): Binding[] {
  const leaves = (body: Statement[]): boolean =>
    ["return", "break", "continue"].includes(body.at(-1)?.kind ?? "");
  const [first, ...others] = branches.filter(({ body }) => !leaves(body)).map(({ set }) => set);
  return others.reduce(
    (common, set) => (common.length > 0 ? common.filter(Set.prototype.has, new Set(set)) : common),
    first ?? [],
  );
}

export function lowerIf(context: Context, { branches, otherwise, at }: Node<"if">, lower: LowerBody): void {
  const { builder, scopes } = context;
  const outcomes: { body: Statement[]; set: Binding[] }[] = [];
  const branch = (body: Statement[]): void =>
    void outcomes.push({ body, set: scopes.inBlock("branch", () => lower(body)) });
  const done = new Label();
  branches.forEach(({ condition, body }, i) => {
    const next = new Label();
    builder.statement(() => jumpOn(context, condition, false, next));
    branch(body);
    if (i < branches.length - 1 || otherwise.length > 0) builder.goTo(done, at);
    builder.place(next);
  });
  branch(otherwise);
  builder.place(done);
  for (const binding of setByAll(outcomes)) scopes.markSet(binding);
}

function loop({ builder, scopes }: Context, at: number, turn: (done: Label) => void): void {
  builder.loop(
    at,
    (again, done) => void scopes.inBlock({ again, done, cells: builder.gap() }, () => turn(done)),
  );
}

export function lowerWhile(context: Context, { condition, body, at }: Node<"while">, lower: LowerBody): void {
  loop(context, at, (done) => {
    if (condition) jumpOn(context, condition, false, done);
    lower(body);
  });
}

/** Lowers what comes before a `for`, and gives what lowers the start of each turn. */
function beginFor(context: Context, { pattern, source }: Node<"for">): (done: Label) => void {
  const { builder } = context;
  const declare = (part: Pattern, value: Variable): void =>
    bind(context, part, value, (name, held) => declareMutable(context, name, held));
  const isPair = pattern.kind === "array-pattern" && pattern.items.length === 2 && !pattern.rest;
  if (isPair && makesPairs(context, source)) {
    const nextPair = pairsOf(context, source);
    return (done) => nextPair(done).forEach((half, i) => declare(pattern.items[i], half));
  }
  const args = cursor(context, source);
  return (done) => declare(pattern, builder.resultOf(builder.jump(Op.Next, args, done, source.at)));
}

export function lowerFor(context: Context, node: Node<"for">, lower: LowerBody): void {
  const beginTurn = beginFor(context, node);
  loop(context, node.source.at, (done) => {
    beginTurn(done);
    context.scopes.inBlock("plain", () => lower(node.body));
  });
}

export function lowerTry(
  context: Context,
  { body, error, handler, at }: Node<"try">,
  lower: LowerBody,
): void {
  const { builder, scopes } = context;
  const [caught, done] = [new Label(), new Label()];
  const outer = builder.handler;
  builder.handler = caught;
  scopes.inBlock("try", () => lower(body));
  builder.handler = outer;
  builder.goTo(done, at);
  builder.place(caught);
  scopes.inBlock("plain", () => {
    const value = builder.produce(Op.Catch, NO_ARGUMENTS, at);
    if (error) declareMutable(context, error, value);
    scopes.inBlock("plain", () => lower(handler));
  });
  builder.place(done);
}

function test(context: Context, pattern: CasePattern, value: Variable, otherwise: Label): void {
  const { builder } = context;
  const { at } = pattern;
  if (pattern.kind === "name") {
    declareMutable(context, pattern, value);
  } else if (pattern.kind === "tag") {
    const matches = builder.emit(Op.Matches, [value], at, pattern.tag);
    matches.index = pattern.payload?.length ?? -1;
    builder.jump(Op.JumpUnless, [builder.resultOf(matches)], otherwise, at);
    pattern.payload?.forEach((item, i) => {
      if (item.kind !== "ignore")
        test(context, item, get(context, value, "payload", constant(i), at), otherwise);
    });
  } else if (pattern.kind !== "ignore") {
    // The literal is on the left, where it cannot overload the operator.
    const isEqual = builder.produce(Op.Compare, [context.expression(pattern), value], at, "==");
    builder.jump(Op.JumpUnless, [isEqual], otherwise, at);
  }
}

export function lowerMatch(context: Context, { subject, cases, at }: Node<"match">, lower: LowerBody): void {
  const { builder, scopes } = context;
  const value = context.expression(subject);
  value.isKept = true;
  const done = new Label();
  for (const { pattern, guard, body } of cases) {
    const next = new Label();
    builder.statement(() => {
      scopes.inBlock("plain", () => {
        test(context, pattern, value, next);
        if (guard) jumpOn(context, guard, false, next);
        scopes.inBlock("plain", () => lower(body));
      });
    });
    builder.goTo(done, at);
    builder.place(next);
  }
  builder.place(done);
}
