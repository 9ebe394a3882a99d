// Walks a plan directly. It serves pages that forbid `eval`, and is the oracle that the translator is tested
// against, so it takes no short cuts: every operation is the general one, and static types are not used.
import { isVolatile, needsPin, originOf } from "../../analysis/ownership.js";
import type {
  CallStep,
  Each,
  Label,
  Link,
  Routine,
  Step,
  Store,
  Update,
  Variable,
} from "../../analysis/plan.js";
import { getField, getItem, ownField, ownItem, setField, setItem } from "../../values/access.js";
import type { Callable, Steps } from "../../values/callable.js";
import { own, pin, share, unpin } from "../../values/container.js";
import type { Future } from "../../values/future.js";
import { isTruthy } from "../../values/types.js";
import type { Value } from "../../values/value.js";
import { ITEM_COST } from "../allocation.js";
import { BATCH_TURNS, isTight } from "../batching.js";
import { Cell, type Roots } from "../cell.js";
import { Closure, type Coroutine } from "../closure.js";
import { iterate, iterateRange } from "../iteration.js";
import { awaiting } from "../scheduler.js";
import { MethodSite } from "../sites.js";
import { Evaluator } from "./evaluator.js";
import { Descent, trampoline } from "./trampoline.js";
import type { Unit } from "../unit.js";

/** How a body ended early. */
type Jump = { kind: "return"; value: Value } | { kind: "break" | "continue"; label: Label };
type Walk = Generator<Future, Jump | undefined, Value>;

/** One call in progress. */
class Activation extends Evaluator {
  protected closure(routine: Routine, captured: ReadonlyMap<Variable, Cell>): Value {
    return interpret(this.unit, routine, captured);
  }

  *run(args: Value[]): Steps {
    const { unit, routine } = this;
    if (this.depth > unit.vm.meter.limits.maxCallDepth) unit.vm.overflow();
    try {
      for (const variable of routine.variables)
        this.slots[variable.slot] = variable.captured ? new Cell() : undefined;
      routine.parameters.forEach((parameter, i) => this.set(parameter, args[i]));
      this.pay(1);
      const jump = yield* this.steps(routine.body);
      return jump?.kind === "return" ? jump.value : null;
    } catch (thrown) {
      throw unit.trace(thrown, this.at, routine);
    }
  }

  private pay(units: number): void {
    if ((this.unit.vm.meter.ticks -= units) < 0) this.unit.vm.safePoint();
  }

  private *steps(body: readonly Step[]): Walk {
    const { unit } = this;
    for (const step of body) {
      let jump: Jump | undefined;
      switch (step.kind) {
        case "return":
          return { kind: "return", value: this.evaluate(step.value) };
        case "break":
        case "continue":
          return step;
        case "if":
          jump = yield* this.steps(isTruthy(this.evaluate(step.condition)) ? step.then : step.otherwise);
          break;
        case "block":
          jump = yield* this.steps(step.body);
          if (jump?.kind === "break" && jump.label === step.label) jump = undefined;
          break;
        case "loop":
          jump = yield* this.loop(step, () => true);
          break;
        case "each":
          jump = yield* this.each(step);
          break;
        case "try":
          try {
            jump = yield* this.steps(step.body);
          } catch (thrown) {
            this.set(step.error, unit.caught(thrown, this.at, this.routine));
            jump = yield* this.steps(step.handler);
          }
          break;
        case "call":
          this.set(step.result, yield* this.call(step));
          break;
        case "import":
          this.operands([], step.at);
          this.set(step.result, yield* this.wait(unit.linker.import(step.request)));
          break;
        case "await":
          this.set(step.result, yield* this.wait(awaiting(this.operands([step.value], step.at)[0])));
          break;
        case "yield":
          // A generator's steps give out values, where other functions' give out futures.
          yield this.evaluate(step.value) as Future;
          this.set(step.result, null);
          break;
        default:
          this.perform(step);
      }
      if (jump) return jump;
    }
    return undefined;
  }

  private perform(step: Step): void {
    const { vm } = this.unit;
    if (step.kind === "assign") this.set(step.variable, this.evaluate(step.value));
    else if (step.kind === "evaluate") this.evaluate(step.value);
    else if (step.kind === "store" || step.kind === "update") this.change(step);
    else if (step.kind === "release") {
      for (const temporary of step.temporaries) this.set(temporary, undefined);
      if (vm.meter.censusDue) vm.safePoint();
    } else if ((step.kind === "pin" || step.kind === "unpin") && isVolatile(step.variable.origin)) {
      (step.kind === "pin" ? pin : unpin)(this.get(step.variable) as Value);
    }
  }

  private *wait(steps: Steps): Steps {
    const { mode } = this.routine;
    return mode === "async" || mode === "waiting" ? yield* steps : this.unit.vm.tasks.block(steps);
  }

  private *loop(
    { label, body, at }: { label: Label; body: Step[]; at: number },
    advance: () => boolean,
  ): Walk {
    const isBatched = isTight(body);
    let turns = 0;
    try {
      for (;;) {
        this.at = at;
        if (turns === BATCH_TURNS) {
          turns = 0;
          this.pay(BATCH_TURNS);
        }
        if (isBatched) turns++;
        else this.pay(1);
        if (!advance()) break;
        for (const local of label.locals) if (local.captured) this.slots[local.slot] = new Cell();
        const jump = yield* this.steps(body);
        if (jump?.kind === "return" || (jump && jump.label !== label)) return jump;
        if (jump?.kind === "break") break;
      }
    } finally {
      this.unit.vm.meter.ticks -= turns;
    }
    this.at = at;
    if (isBatched) this.pay(0);
    return undefined;
  }

  private *each(step: Each): Walk {
    const { source, at } = step;
    const { vm } = this.unit;
    const range = step.range && source.kind === "builtin" ? source : undefined;
    const values = this.operands(range?.args ?? [source], at);
    const iterator = range
      ? iterateRange(values, () => range.builtin.invoke(vm, values))
      : iterate(values[0]);
    if (needsPin(step)) pin(values[0]);
    try {
      return yield* this.loop(step, () => {
        const { done, value } = iterator.next() as IteratorResult<Value, undefined>;
        this.set(step.item, value);
        return !done;
      });
    } finally {
      if (needsPin(step)) unpin(values[0]);
    }
  }

  private *call({ callee: calleeTerm, method, args: argTerms, at }: CallStep): Steps {
    const { vm } = this.unit;
    const terms = [calleeTerm, ...argTerms];
    const values = this.operands(terms, at);
    const pinned = values.filter((_, i) => isVolatile(originOf(terms[i])));
    const site = method === undefined ? undefined : new MethodSite(this.unit, method, argTerms.length);
    const callee = site ? site.find(values[0]) : values[0];
    const args = site?.takesReceiver ? values : values.slice(1);
    pinned.forEach(pin);
    const body = callee instanceof Closure && callee.arity === args.length && plainBodies.get(callee);
    const steps = vm.stepsFromScript(this.depth, callee, args);
    let result: Value;
    if (body) result = yield new Descent(body(this.depth + 1, args));
    else result = steps ? yield* this.wait(steps) : vm.callFromScript(this.depth, callee, args);
    pinned.forEach(unpin);
    return result;
  }

  private change(step: Store | Update): void {
    const { root, path } = step;
    const { vm } = this.unit;
    const keyOf = (link: Link): Value =>
      link.kind === "index" ? this.operands([link.key], link.at)[0] : (this.operands([], link.at), link.name);
    vm.meter.allocate(ITEM_COST);
    let holder = this.read(root);
    if (vm.sharesEverything) share(holder);
    const last = path.at(-1);
    if (last) this.set(root.variable, (holder = own(holder)));
    for (const link of path.slice(0, -1)) {
      holder = link.kind === "index" ? ownItem(holder, keyOf(link)) : ownField(holder, keyOf(link) as string);
    }
    let value: Value;
    if (step.kind === "store") {
      value = this.evaluate(step.value);
    } else {
      const current = !last
        ? holder
        : last.kind === "index"
          ? getItem(holder, keyOf(last))
          : getField(holder, keyOf(last) as string);
      const before = step.before ? this.evaluate(step.before) : current;
      value = step.builtin.invokeOwning(vm, [
        before === current ? current : share(before),
        ...this.operands(step.args, step.at),
      ]);
    }
    if (!last) this.set(root.variable, value);
    else if (last.kind === "index") setItem(holder, keyOf(last), value);
    else setField(holder, keyOf(last) as string, value);
  }
}

/** How to start each interpreted plain function. */
const plainBodies = new WeakMap<Callable, (depth: number, args: Value[]) => Steps>();

/** The function that runs a routine by walking it. */
export function interpret(
  unit: Unit,
  routine: Routine,
  captured: ReadonlyMap<Variable, Cell> = new Map(),
): Closure {
  const { vm } = unit;
  const cells = Array.from(captured.values());
  if (routine.mode !== "plain") {
    const start: Coroutine = (depth, roots, ...args) =>
      trampoline(new Activation(unit, routine, captured, depth, roots).run(args));
    return new Closure(routine, start, cells);
  }
  function* body(depth: number, args: Value[]): Steps {
    const roots: Roots = [];
    vm.stack[vm.top++] = [roots, cells];
    try {
      return yield* new Activation(unit, routine, captured, depth, roots).run(args);
    } finally {
      vm.top--;
    }
  }
  // A plain function blocks where it waits, so its steps never pause.
  const closure = new Closure(
    routine,
    (depth: number, ...args: Value[]) => trampoline(body(depth, args)).next().value,
    cells,
  );
  plainBodies.set(closure, body);
  return closure;
}
