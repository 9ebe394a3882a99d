import { needsShare } from "../../analysis/ownership.js";
import type { Read, Routine, Term, Variable } from "../../analysis/plan.js";
import { getField, getItem } from "../../values/access.js";
import { share } from "../../values/container.js";
import { display } from "../../values/display.js";
import { List } from "../../values/list.js";
import { arithmetic, compare, negate, not } from "../../values/operators.js";
import { isTruthy } from "../../values/types.js";
import type { Value } from "../../values/value.js";
import { Variant } from "../../values/variant.js";
import { bytesMadeBy } from "../allocation.js";
import { Cell, type Roots } from "../cell.js";
import { intrinsics } from "../intrinsics.js";
import { RecordSite } from "../sites.js";
import type { Unit } from "../unit.js";

/** The variables of one call in progress, and the terms that it evaluates. */
export abstract class Evaluator {
  /** Where in the source it is, for errors. */
  protected at: number;

  constructor(
    protected readonly unit: Unit,
    protected readonly routine: Routine,
    protected readonly captured: ReadonlyMap<Variable, Cell>,
    protected readonly depth: number,
    protected readonly slots: Roots,
  ) {
    this.at = routine.at;
  }

  protected abstract closure(routine: Routine, captured: ReadonlyMap<Variable, Cell>): Value;

  private cell(variable: Variable): Cell | undefined {
    if (variable.scope === "global") return this.unit.cell(variable.name);
    return variable.captured
      ? (this.captured.get(variable) ?? (this.slots[variable.slot] as Cell))
      : undefined;
  }

  protected get(variable: Variable): Value | undefined {
    const cell = this.cell(variable);
    return cell ? cell.value : (this.slots[variable.slot] as Value | undefined);
  }

  protected set(variable: Variable, value: Value | undefined): void {
    const cell = this.cell(variable);
    if (cell) cell.value = value;
    else this.slots[variable.slot] = value;
  }

  protected read({ variable, at }: Read): Value {
    const value = this.get(variable);
    if (value !== undefined) return value;
    this.at = at;
    return this.unit.unset(variable.name, variable.shadowed && this.cell(variable.shadowed));
  }

  /** Evaluates the operands of a term or step, and then stands at it. */
  protected operands(terms: readonly Term[], at: number): Value[] {
    const values = terms.map((term) => this.evaluate(term));
    this.at = at;
    this.unit.vm.depth = this.depth;
    return values;
  }

  protected evaluate(term: Term): Value {
    const { unit } = this;
    const { at } = term;
    unit.vm.meter.allocate(bytesMadeBy(term));
    switch (term.kind) {
      case "constant":
        return term.value;
      case "read":
        return this.read(term);
      case "is-set":
        return this.get(term.variable) !== undefined;
      case "keep":
        return needsShare(term) || unit.vm.sharesEverything
          ? share(this.evaluate(term.value))
          : this.evaluate(term.value);
      case "arithmetic":
      case "comparison": {
        const [left, right] = this.operands([term.left, term.right], at);
        return term.kind === "arithmetic"
          ? arithmetic(left, term.operator, right)
          : compare(left, term.operator, right);
      }
      case "negate":
      case "not":
      case "truth":
      case "display":
        return { negate, not, truth: isTruthy, display }[term.kind](this.operands([term.operand], at)[0]);
      case "and":
        return isTruthy(this.evaluate(term.left)) && isTruthy(this.evaluate(term.right));
      case "or":
        return isTruthy(this.evaluate(term.left)) || isTruthy(this.evaluate(term.right));
      case "index": {
        const [object, key] = this.operands([term.object, term.key], at);
        return getItem(object, key);
      }
      case "field": {
        const [object] = this.operands([term.object], at);
        return term.optional && object === null ? null : getField(object, term.name);
      }
      case "array":
        return new List(this.operands(term.items, at));
      case "variant":
        return new Variant(term.tag, this.operands(term.payload, at));
      case "record": {
        const values: Value[] = term.keys.map(() => null);
        this.operands(term.values, at).forEach((value, i) => (values[term.slots[i]] = value));
        return new RecordSite(unit, term).create(values);
      }
      case "closure":
        return this.closure(
          term.routine,
          new Map(Array.from(term.routine.captures, (variable) => [variable, this.cell(variable) as Cell])),
        );
      case "builtin":
        return term.builtin.invoke(unit.vm, this.operands(term.args, at));
      case "intrinsic":
        return intrinsics[term.name](this.operands(term.args, at), unit);
    }
  }
}
