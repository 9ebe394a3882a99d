import type { CasePattern, Expression, Name, Statement } from "../syntax/tree.js";
import { AssignmentLowering } from "./assignments.js";
import { constant, intrinsic, keep } from "./builder.js";
import type { Label, Step, Term, Variable } from "./plan.js";
import type { BlockKind } from "./scopes.js";

type Node<Kind> = Extract<Statement, { kind: Kind }>;

/** The variables that every branch that can finish has set. */
function setByAll(branches: { body: Statement[]; set: Variable[] }[]): Variable[] {
  const leaves = (body: Statement[]): boolean =>
    ["return", "break", "continue"].includes(body.at(-1)?.kind ?? "");
  const [first, ...others] = branches.filter(({ body }) => !leaves(body)).map(({ set }) => new Set(set));
  return Array.from(first ?? []).filter((variable) => others.every((set) => set.has(variable)));
}

export abstract class ControlLowering extends AssignmentLowering {
  protected abstract statements(body: readonly Statement[]): void;

  private block(kind: BlockKind, lower: () => void): Step[] {
    return this.collect(() => this.scopes.inBlock(kind, lower));
  }

  protected declareMutable(name: Name, value: Term): void {
    this.assign(this.scopes.declare(name.name, "mut"), value);
  }

  /** Binds a parameter or loop variable to the temporary that receives its value. */
  protected borrow(name: string, source: Variable, at: number): void {
    const variable = this.scopes.declare(name, "mut");
    variable.borrowed = true;
    this.assign(variable, { kind: "keep", value: this.read(source, at), into: variable, at });
  }

  protected if({ branches, otherwise, at }: Node<"if">): void {
    const outcomes: { body: Statement[]; set: Variable[] }[] = [];
    const lower = (body: Statement[]): Step[] =>
      this.collect(() =>
        outcomes.push({ body, set: this.scopes.inBlock("branch", () => this.statements(body)) }),
      );
    if (branches.length === 1) {
      const condition = this.expression(branches[0].condition);
      this.emit({ kind: "if", condition, then: lower(branches[0].body), otherwise: lower(otherwise), at });
    } else {
      // A chain of any length stays flat.
      const label: Label = { locals: [] };
      const body = this.collect(() => {
        for (const branch of branches) {
          const condition = this.expression(branch.condition);
          this.emit({
            kind: "if",
            condition,
            then: [...lower(branch.body), { kind: "break", label, at }],
            otherwise: [],
            at,
          });
        }
        for (const step of lower(otherwise)) this.emit(step);
      });
      this.emit({ kind: "block", label, body, at });
    }
    for (const variable of setByAll(outcomes)) this.scopes.markSet(variable);
  }

  protected while({ condition, body, at }: Node<"while">): void {
    const label: Label = { locals: [] };
    const steps = this.block(label, () => {
      if (condition) {
        this.emit({
          kind: "if",
          condition: this.expression(condition),
          then: [],
          otherwise: [{ kind: "break", label, at }],
          at,
        });
      }
      this.statements(body);
    });
    this.emit({ kind: "loop", label, body: steps, at });
  }

  protected for({ pattern, source: sourceNode, body, at }: Node<"for">): void {
    const lowered = this.expression(sourceNode);
    const range =
      lowered.kind === "builtin" &&
      lowered.builtin.name === "range" &&
      [1, 2, 3].includes(lowered.args.length);
    const source = range ? lowered : this.settle(lowered);
    const label: Label = { locals: [] };
    const item = this.temporary();
    item.borrowed = true;
    const steps = this.block(label, () => {
      if (pattern.kind === "name") this.borrow(pattern.name, item, at);
      else this.bind(pattern, this.read(item, at), (name, value) => this.declareMutable(name, value));
      this.scopes.inBlock("plain", () => this.statements(body));
    });
    this.emit({ kind: "each", label, item, source, range, body: steps, at: sourceNode.at });
  }

  protected try({ body, error: name, handler, at }: Node<"try">): void {
    const error = this.temporary();
    const attempt = this.block("try", () => this.statements(body));
    const recovery = this.block("plain", () => {
      if (name) this.declareMutable(name, this.read(error, at));
      this.scopes.inBlock("plain", () => this.statements(handler));
    });
    this.emit({ kind: "try", body: attempt, error, handler: recovery, at });
  }

  protected match({ subject, cases, at }: Node<"match">): void {
    const value = this.settle(this.expression(subject));
    const done: Label = { locals: [] };
    const body = this.collect(() => {
      for (const { pattern, guard, body: caseBody } of cases) {
        const next: Label = { locals: [] };
        const steps = this.block("plain", () => {
          this.test(pattern, value, next);
          if (guard) this.require(this.expression(guard), next);
          this.scopes.inBlock("plain", () => this.statements(caseBody));
          this.emit({ kind: "break", label: done, at });
        });
        this.emit({ kind: "block", label: next, body: steps, at });
      }
    });
    this.emit({ kind: "block", label: done, body, at });
  }

  private require(condition: Term, otherwiseLeave: Label): void {
    const { at } = condition;
    this.emit({
      kind: "if",
      condition,
      then: [],
      otherwise: [{ kind: "break", label: otherwiseLeave, at }],
      at,
    });
  }

  private test(pattern: CasePattern, value: Term, next: Label): void {
    const { at } = pattern;
    if (pattern.kind === "name") {
      this.declareMutable(pattern, keep(value));
    } else if (pattern.kind === "tag") {
      this.require(
        intrinsic("matchesTag", at, value, pattern.tag, constant(pattern.payload?.length ?? null, at)),
        next,
      );
      pattern.payload?.forEach((item, i) =>
        this.test(item, this.settle(intrinsic("payloadItem", at, value, i)), next),
      );
    } else if (pattern.kind !== "ignore") {
      // The literal is on the left, where it cannot overload the operator.
      this.require(
        {
          kind: "comparison",
          operator: "==",
          left: this.expression(pattern as Expression),
          right: value,
          at,
        },
        next,
      );
    }
  }
}
