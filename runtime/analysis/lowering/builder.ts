import type { Builtin } from "../../values/builtin.js";
import { constant, isCall, Op, Step, Variable, type Code } from "../plan.js";

/** A place among the steps that others may jump to. */
export class Label {
  position = -1;
}

/** Steps that are filled in later, such as those that make the cells of a body's variables. */
export type Gap = Step[];

export const NO_ARGUMENTS: readonly Variable[] = [];

/** Collects one function's steps and variables as its tree is lowered. */
export class Builder {
  readonly variables: Variable[] = [];
  readonly calledNames = new Set<string>();
  waits = false;
  /** How many steps so far can run script code at any time, unlike an operator. */
  calls = 0;
  /** Where an error in the steps that come next leads. */
  handler: Label | undefined = undefined;
  private parts: (Step | Label | Gap)[] = [];
  private readonly targets = new Map<Step, Label>();
  private readonly handlers = new Map<Step, Label>();
  private slotCount = 0;
  private readonly freeSlots: number[] = [];
  /** Those of the statements in progress. */
  private readonly usedSlots: number[] = [];

  variable(name: string): Variable {
    return this.add(name, this.slotCount++);
  }

  temporary(): Variable {
    const slot = this.freeSlots.pop() ?? this.slotCount++;
    this.usedSlots.push(slot);
    return this.add("", slot);
  }

  private add(name: string, slot: number): Variable {
    const variable = new Variable(name, this.variables.length, slot);
    this.variables.push(variable);
    return variable;
  }

  /** Lowers a statement, whose temporaries' slots are free afterwards. */
  statement(lower: () => void): void {
    const mark = this.usedSlots.length;
    lower();
    while (this.usedSlots.length > mark) this.freeSlots.push(this.usedSlots.pop() as number);
  }

  emit(op: Op, args: readonly Variable[], at: number, name = ""): Step {
    const step = new Step(op, args, at);
    step.name = name;
    this.parts.push(step);
    if (this.handler) this.handlers.set(step, this.handler);
    if (isCall(op)) this.calls++;
    return step;
  }

  /** Gives the step a new temporary for its result. */
  resultOf(step: Step): Variable {
    return (step.result = this.temporary());
  }

  produce(op: Op, args: readonly Variable[], at: number, name?: string): Variable {
    return this.resultOf(this.emit(op, args, at, name));
  }

  /** Plain values among the arguments become constants. */
  intrinsic(name: string, at: number, ...args: (Variable | string | number | boolean)[]): Variable {
    const variables = args.map((arg) => (arg instanceof Variable ? arg : constant(arg)));
    return this.produce(Op.Intrinsic, variables, at, name);
  }

  /** A value that the last step has just made goes straight to the variable. */
  move(variable: Variable, value: Variable, at: number): void {
    const last = this.parts[this.parts.length - 1];
    if (last instanceof Step && last.result === value && !value.isKept && makesValue(last))
      last.result = variable;
    else this.emit(Op.Move, [value], at).result = variable;
  }

  /** The value in a temporary that nothing else has a claim on, whatever happens to where it came from. */
  settle(value: Variable, at: number): Variable {
    return value.id < 0 ? value : this.settleAnew(value, at);
  }

  /** The same in a temporary that may be assigned again. */
  settleAnew(value: Variable, at: number): Variable {
    const settled = this.temporary();
    this.move(settled, value, at);
    return settled;
  }

  jump(op: Op, args: readonly Variable[], label: Label, at: number): Step {
    const step = this.emit(op, args, at);
    this.targets.set(step, label);
    return step;
  }

  goTo(label: Label, at: number): void {
    this.jump(Op.Jump, NO_ARGUMENTS, label, at);
  }

  place(label: Label): void {
    this.parts.push(label);
  }

  /** Lowers `then` for when the condition is true, and `otherwise` for when it is not. */
  branch(condition: Variable, at: number, then: () => void, otherwise?: () => void): void {
    const [isFalse, done] = [new Label(), new Label()];
    this.jump(Op.JumpUnless, [condition], isFalse, at);
    then();
    if (otherwise) this.goTo(done, at);
    this.place(isFalse);
    otherwise?.();
    this.place(done);
  }

  /** `turn` is given where `continue` and `break` go. */
  loop(at: number, turn: (again: Label, done: Label) => void): void {
    const [again, done] = [new Label(), new Label()];
    this.place(again);
    this.jump(Op.Tick, NO_ARGUMENTS, done, at);
    turn(again, done);
    this.goTo(again, at);
    this.place(done);
  }

  gap(): Gap {
    const gap: Gap = [];
    this.parts.push(gap);
    return gap;
  }

  finish(): Code {
    const steps: Step[] = [];
    for (const part of this.parts) {
      if (part instanceof Step) steps.push(part);
      else if (part instanceof Label) part.position = steps.length;
      else for (const step of part) steps.push(step);
    }
    this.targets.forEach((label, step) => (step.target = label.position));
    this.handlers.forEach((label, step) => (step.handler = label.position));
    const { variables, slotCount, calledNames, waits } = this;
    return {
      steps,
      variables,
      slotCount,
      temporarySlots: [...this.freeSlots, ...this.usedSlots],
      calledNames,
      waits,
    };
  }
}

/** Whether the step's result is a value of its own, as opposed to one that it found somewhere. */
function makesValue({ op, detail }: Step): boolean {
  if (op === Op.Builtin) return (detail as Builtin).options.ownership !== "lends";
  return op !== Op.Get && op !== Op.Load && op !== Op.Check && op !== Op.Next && op !== Op.Iterate;
}
