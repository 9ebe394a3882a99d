import type {
  Binary,
  Call,
  Expression,
  FunctionLiteral,
  Index,
  Member,
  Name,
  Spread,
} from "../syntax/tree.js";
import { Builtin } from "../values/builtin.js";
import { float, int } from "../values/numbers.js";
import { compareText } from "../values/text.js";
import { NONE } from "../values/variant.js";
import { Builder, constant, intrinsic, keep } from "./builder.js";
import type { Term } from "./plan.js";

/** A long chain of operators is cut into steps of this many, to bound the depth of a term. */
const CHAIN_LENGTH = 16;

type Entry = { kind: "entry"; key: Expression; value: Expression };

/** Whether a call to the builtin runs no script code and never pauses, so that it can be a term. */
export function isSimple(builtin: Builtin): boolean {
  return !builtin.waits && !builtin.callsBack;
}

/** The members of a list with spreads in it: each spread alone, and the others in runs. */
function runsOf<Item extends { kind: string }>(items: (Item | Spread)[]): (Item[] | Spread)[] {
  const runs: (Item[] | Spread)[] = [];
  for (const item of items) {
    const last = runs.at(-1);
    if (item.kind === "spread") runs.push(item as Spread);
    else if (Array.isArray(last)) last.push(item as Item);
    else runs.push([item as Item]);
  }
  return runs;
}

export abstract class ExpressionLowering extends Builder {
  protected abstract closure(literal: FunctionLiteral, name?: string): Term;

  protected all(expressions: readonly Expression[]): Term[] {
    return this.operands(expressions.map((expression) => () => this.expression(expression)));
  }

  private allKept(expressions: readonly Expression[]): Term[] {
    return this.operands(expressions.map((expression) => () => keep(this.expression(expression))));
  }

  protected expression(node: Expression): Term {
    const { at } = node;
    switch (node.kind) {
      case "literal":
        return constant(typeof node.value === "bigint" ? int(node.value) : node.value, at);
      case "float":
        this.scopes.routine.suggestsFloats = true;
        return constant(float(node.value), at);
      case "name":
        return this.name(node);
      case "binary":
        return this.chain(node);
      case "unary":
        return { kind: node.operator === "-" ? "negate" : "not", operand: this.expression(node.operand), at };
      case "call":
        return this.call(node);
      case "member":
      case "index":
        return this.access(node);
      case "function":
        return this.closure(node);
      case "template":
        return this.template(node.parts, at);
      case "array":
        return this.spreading("joinArrays", node.items, at, (run) => ({
          kind: "array",
          items: this.allKept(run),
          at,
        }));
      case "dict":
        return this.spreading("joinDicts", node.entries, at, (run: Entry[]) => this.dict(run, at));
      case "struct":
        return this.record(node.fields, at, node.name);
      case "variant":
        if (node.tag === "None") return constant(NONE, at);
        return { kind: "variant", tag: node.tag, payload: this.allKept(node.payload), at };
      case "throw":
        return intrinsic("throw", at, keep(this.expression(node.value)));
      case "spawn":
        return intrinsic("spawn", at, this.closure(node.task));
      case "await":
      case "yield": {
        if (node.kind === "await") this.waits();
        const value = keep(this.expression(node.value));
        return this.produce((result) => ({ kind: node.kind as "await" | "yield", result, value, at }));
      }
      case "propagate": {
        const outcome = this.settle(this.expression(node.value));
        this.branch(intrinsic("isFailure", at, outcome), () =>
          this.emit({ kind: "return", value: outcome, at }),
        );
        return intrinsic("payloadItem", at, outcome, 0);
      }
    }
  }

  private name({ name, at }: Name): Term {
    const variable = this.scopes.forReading(name);
    if (variable) return this.read(variable, at);
    this.libraryNames.add(name);
    return constant(this.surroundings.builtin(name) ?? null, at);
  }

  /** The variable is read after the keys of its path are known, so that `grid[at(x, y)]` need not pin it. */
  private access(node: Member | Index): Term {
    const links: (Member | Index)[] = [];
    let start: Expression = node;
    for (; start.kind === "member" || start.kind === "index"; start = start.object) links.unshift(start);
    const keyNodes = links.flatMap((link) => (link.kind === "index" ? [link.key] : []));
    const keys = this.all(start.kind === "name" ? keyNodes : [start, ...keyNodes]);
    return links.reduce(
      (object: Term, link): Term =>
        link.kind === "index"
          ? { kind: "index", object, key: keys.shift() as Term, at: link.at }
          : { kind: "field", object, name: link.name, optional: link.optional, at: link.at },
      start.kind === "name" ? this.name(start) : (keys.shift() as Term),
    );
  }

  private chain(node: Binary): Term {
    const links: Binary[] = [];
    let start: Expression = node;
    for (; start.kind === "binary"; start = start.left) links.push(start);
    return links.reduceRight(
      (left, link, i) => this.binary(i % CHAIN_LENGTH === CHAIN_LENGTH - 1 ? this.settle(left) : left, link),
      this.expression(start),
    );
  }

  protected binary(left: Term, { operator, right, at }: Pick<Binary, "operator" | "right" | "at">): Term {
    if (operator === "|>") {
      return this.call(
        right.kind === "call" ? right : { kind: "call", callee: right, args: [], at: right.at },
        left,
      );
    }
    if (operator === "&&" || operator === "||")
      return this.logical(operator === "&&" ? "and" : "or", left, right);
    if (operator === "??") {
      const result = this.produce((variable) => ({ kind: "assign", variable, value: keep(left), at }));
      this.branch(this.isNull(result), () => this.assign(result.variable, keep(this.expression(right))));
      return result;
    }
    const [first, second] = this.operands([() => left, () => this.expression(right)]);
    const scales =
      (operator === "*" || operator === "/") && first.kind !== "constant" && second.kind !== "constant";
    this.scopes.routine.suggestsFloats ||= scales;
    const kind = "+-*/%".includes(operator) ? "arithmetic" : "comparison";
    for (const term of [first, second])
      if (kind === "arithmetic" && term.kind === "read") term.variable.isOperand = true;
    return { kind, operator, left: first, right: second, at } as Term;
  }

  private isNull(left: Term): Term {
    return { kind: "comparison", operator: "==", left, right: constant(null, left.at), at: left.at };
  }

  private logical(kind: "and" | "or", left: Term, rightNode: Expression): Term {
    const { at } = left;
    let right = left;
    const steps = this.collect(() => (right = this.expression(rightNode)));
    if (steps.length === 0) return { kind, left, right, at };
    const result = this.produce((variable) => ({
      kind: "assign",
      variable,
      value: { kind: "truth", operand: left, at },
      at,
    }));
    this.branch(kind === "and" ? result : { kind: "not", operand: result, at }, () => {
      for (const step of steps) this.emit(step);
      this.assign(result.variable, { kind: "truth", operand: right, at });
    });
    return result;
  }

  private template(parts: Expression[], at: number): Term {
    const texts = this.operands(
      parts.map((part) => () => ({ kind: "display", operand: this.expression(part), at })),
    );
    return texts.reduce((left, right, i) => ({
      kind: "arithmetic",
      operator: "+",
      left: i % CHAIN_LENGTH === 0 ? this.settle(left) : left,
      right,
      at,
    }));
  }

  private spreading<Item extends { kind: string }>(
    join: "joinArrays" | "joinDicts",
    items: (Item | Spread)[],
    at: number,
    lowerRun: (run: Item[]) => Term,
  ): Term {
    if (!items.some(({ kind }) => kind === "spread")) return lowerRun(items as Item[]);
    const args = this.operands(
      runsOf(items).map((run) => () => (Array.isArray(run) ? lowerRun(run) : this.expression(run.value))),
    );
    return { kind: "intrinsic", name: join, args, at };
  }

  private dict(entries: Entry[], at: number): Term {
    const fields = entries.flatMap(({ key, value }) =>
      key.kind === "literal" && typeof key.value === "string" ? [{ name: key.value, value }] : [],
    );
    if (fields.length === entries.length) return this.record(fields, at);
    const items = this.allKept(entries.flatMap(({ key, value }) => [key, value]));
    return intrinsic("dictOfPairs", at, { kind: "array", items, at });
  }

  private record(fields: { name: string; value: Expression }[], at: number, struct?: string): Term {
    const keys = Array.from(new Set(fields.map(({ name }) => name))).sort(compareText);
    const slotOf = new Map(keys.map((key, slot) => [key, slot]));
    const values = this.allKept(fields.map(({ value }) => value));
    return {
      kind: "record",
      struct,
      keys,
      values,
      slots: fields.map(({ name }) => slotOf.get(name) as number),
      at,
    };
  }

  /** The builtin that a callee names, unless the program has taken the name. */
  protected builtinNamed(callee: Expression): Builtin | undefined {
    const term = callee.kind === "name" ? this.name(callee) : undefined;
    return term?.kind === "constant" && term.value instanceof Builtin ? term.value : undefined;
  }

  /** `piped` is the left side of `|>`, which goes before the written arguments. */
  private call({ callee, args, at }: Call, piped?: Term): Term {
    const lowerArgs = args.map((arg) => () => this.expression(arg));
    const first = piped ? [() => piped] : [];
    const builtin = this.builtinNamed(callee);
    if (builtin && isSimple(builtin)) {
      return { kind: "builtin", builtin, args: this.operands([...first, ...lowerArgs]), at };
    }
    if (callee.kind === "name" || callee.kind === "member") this.scopes.routine.calledNames.add(callee.name);
    const method = callee.kind === "member" ? callee.name : undefined;
    if (method) this.libraryNames.add(method);

    const finish = (lowerCallee: () => Term): Term => {
      // A function's name is looked up last, as in Kujo, and so needs no temporary.
      const late = callee.kind === "name";
      const terms = this.operands([...first, ...(late ? [] : [lowerCallee]), ...lowerArgs]);
      const target = late ? lowerCallee() : terms.splice(first.length, 1)[0];
      return this.produce((result) => ({ kind: "call", result, callee: target, method, args: terms, at }));
    };
    if (callee.kind !== "member") return finish(() => this.expression(callee));
    if (!callee.optional) return finish(() => this.expression(callee.object));
    const receiver = keep(this.expression(callee.object));
    const result = this.produce((variable) => ({ kind: "assign", variable, value: receiver, at }));
    this.branch({ kind: "not", operand: this.isNull(result), at }, () =>
      this.assign(
        result.variable,
        finish(() => result),
      ),
    );
    return result;
  }
}
