import type { Assignment, Expression, Mutability, Name, Pattern } from "../syntax/tree.js";
import type { Builtin } from "../values/builtin.js";
import { intrinsic, keep } from "./builder.js";
import { ExpressionLowering, isSimple } from "./expressions.js";
import type { Link, Term, Variable } from "./plan.js";

/** Whether two expressions are written alike and, having no effects, mean the same place or value. */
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

function follow(start: Term, path: readonly Link[]): Term {
  return path.reduce(
    (object: Term, link) =>
      link.kind === "index" ? { ...link, object } : { ...link, object, optional: false },
    start,
  );
}

export abstract class AssignmentLowering extends ExpressionLowering {
  private isLoweringTwice = false;

  /** A function literal takes the name that it is given to, for stack traces. */
  protected valueFor(name: string | undefined, value: Expression): Term {
    return value.kind === "function" ? this.closure(value, name) : keep(this.expression(value));
  }

  /** Runs `change` on the variable or, if it only stands in for a global that now has a value, on that. */
  private writeTo(
    variable: Variable,
    verb: "reassign" | "mutate",
    at: number,
    change: (target: Variable) => void,
  ): void {
    const attempt = (target: Variable): void => {
      if (target.mutability === "mut") return change(target);
      const binding = target.mutability === "let" ? "immutable let" : "const";
      this.fail("OPERATION_NOT_SUPPORTED", `Cannot ${verb} ${binding} binding: ${target.name}`, at);
    };
    const global = variable.shadowed;
    if (!global) return attempt(variable);
    const isUnset: Term = { kind: "not", operand: { kind: "is-set", variable, at }, at };
    const usesGlobal: Term = {
      kind: "and",
      left: isUnset,
      right: { kind: "is-set", variable: global, at },
      at,
    };
    this.branch(
      usesGlobal,
      () => attempt(global),
      () => attempt(variable),
    );
  }

  protected assignName(variable: Variable, value: Term, at: number): void {
    const settled = variable.shadowed || variable.mutability !== "mut" ? this.settle(value) : value;
    this.writeTo(variable, "reassign", at, (target) => this.assign(target, settled));
  }

  protected declareName({ name, at }: Name, mutability: Mutability): Variable {
    if (this.scopes.isDeclaredHere(name)) {
      this.fail("OPERATION_NOT_SUPPORTED", `Duplicate declaration in the same scope: ${name}`, at);
    }
    return this.scopes.declare(name, mutability);
  }

  protected bind(pattern: Pattern, value: Term, bindName: (name: Name, value: Term) => void): void {
    const { at } = pattern;
    if (pattern.kind === "name") return bindName(pattern, keep(value));
    const whole = this.settle(value);
    if (pattern.kind === "array-pattern") {
      pattern.items.forEach((item, i) => this.bind(item, intrinsic("patternItem", at, whole, i), bindName));
      if (pattern.rest) bindName(pattern.rest, intrinsic("patternRest", at, whole, pattern.items.length));
    } else if (pattern.kind === "dict-pattern") {
      const keys = pattern.keys.map(({ name }) => name);
      for (const key of pattern.keys) bindName(key, intrinsic("patternKey", at, whole, key.name));
      if (pattern.rest) bindName(pattern.rest, intrinsic("patternOtherKeys", at, whole, ...keys));
    }
  }

  /** `place = place.push(x)` is `place = push(place, x)` when the place holds an array, which has no members. */
  protected assignment(node: Assignment): void {
    const { target, value, at } = node;
    if (node.operator || this.isLoweringTwice || value.kind !== "call" || value.callee.kind !== "member")
      return this.plainAssignment(node);
    const { object, name } = value.callee;
    const asCall: Expression = {
      ...value,
      callee: { kind: "name", name, at },
      args: [object, ...value.args],
    };
    if (!this.updatingCall(target, asCall)) return this.plainAssignment(node);
    // Function literals among the arguments must not double the work again at each level.
    this.isLoweringTwice = true;
    this.branch(
      intrinsic("isArray", at, this.expression(object)),
      () => this.plainAssignment({ ...node, value: asCall }),
      () => this.plainAssignment(node),
    );
    this.isLoweringTwice = false;
  }

  private plainAssignment({ target, operator, value, at }: Assignment): void {
    const path: Link[] = [];
    const keyNodes: Expression[] = [];
    let root: Expression = target;
    const nodes = [];
    for (; root.kind === "index" || root.kind === "member"; root = root.object) nodes.unshift(root);
    for (const node of nodes) if (node.kind === "index") keyNodes.push(node.key);
    const keys = this.all(keyNodes).map((key) => this.settle(key));
    for (const node of nodes) {
      path.push(
        node.kind === "index"
          ? { kind: "index", key: keys.shift() as Term, at: node.at }
          : { kind: "field", name: node.name, at: node.at },
      );
    }
    const { name, at: rootAt } = root as Name;

    if (path.length === 0 && !operator && !this.updatingCall(target, value)) {
      // A function literal may call itself, so its variable comes first; any other value may not see it.
      if (value.kind === "function") this.scopes.forAssigning(name);
      const term = this.valueFor(name, value);
      return this.assignName(this.scopes.forAssigning(name), term, rootAt);
    }

    const variable = this.scopes.forReading(name) ?? this.scopes.forAssigning(name);
    const current = follow(this.read(variable, rootAt), path);
    const update = operator ? undefined : this.updatingCall(target, value);
    if (update) {
      const [before, ...lowered] = this.operands([
        () => current,
        ...update.args.map((arg) => () => keep(this.expression(arg))),
      ]);
      const args = lowered.map((arg) => this.settle(arg));
      return this.writeTo(variable, path.length > 0 ? "mutate" : "reassign", rootAt, (holder) => {
        holder.mutated = true;
        const { builtin } = update;
        this.emit({
          kind: "update",
          root: this.read(holder, rootAt),
          path,
          builtin,
          args,
          before: before === current ? undefined : before,
          at: value.at,
        });
      });
    }

    const term = operator
      ? this.binary(current, { operator, right: value, at })
      : keep(this.expression(value));
    if (path.length === 0) return this.assignName(variable, term, rootAt);
    const stored = this.settle(term);
    this.writeTo(variable, "mutate", rootAt, (holder) => {
      holder.mutated = true;
      this.emit({ kind: "store", root: this.read(holder, rootAt), path, value: stored, at });
    });
  }

  /** Recognises `place = push(place, ...)`, which can change the collection where it is. */
  private updatingCall(
    target: Expression,
    value: Expression,
  ): { builtin: Builtin; args: Expression[] } | undefined {
    if (value.kind !== "call" || value.args.length === 0 || !isSame(target, value.args[0])) return undefined;
    const builtin = this.builtinNamed(value.callee);
    if (builtin?.options.ownership !== "updates" || !isSimple(builtin)) return undefined;
    return { builtin, args: value.args.slice(1) };
  }
}
