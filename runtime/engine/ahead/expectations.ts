// Writes an inference into a function's profile, as if the interpreter had seen all that it guesses.
import { Op, type RecordLiteral, type Routine, type Step } from "../../analysis/plan.js";
import { Builtin } from "../../values/builtin.js";
import type { Shape } from "../../values/shape.js";
import { bodyOf, Closure, NO_CELLS, type Body } from "../functions.js";
import type { CallSite } from "../interpreter/calls.js";
import { Kind, Note } from "../profile.js";
import type { StructSite } from "../records.js";
import { ANY_PART, type Guess } from "./guess.js";
import type { Inference } from "./inference.js";

/** Code that expects these looks in the usual place first, and has a way to go on if that fails. */
const USUAL_NOTES =
  Note.RAN |
  Note.GUESSED |
  Note.ROUNDABOUT |
  Note.BARE_FLOAT |
  Note.BOXED_FLOAT |
  Note.GLOBAL_CELL |
  Note.LOCAL_CELL;
/** That of a struct whose declaration has run once. Any other fails the guards. */
const FIRST_REVISION = 1;

function kindsOf(guess: Guess, kinds = guess.kinds): number {
  if (kinds === Kind.LIST && guess.read(ANY_PART).kinds === Kind.FLOAT) return Kind.FLOATS;
  return kinds || Kind.ALL;
}

function widened(kinds: number): number {
  return kinds & Kind.INT32 ? kinds | Kind.WIDE : kinds;
}

export class Expectations {
  constructor(private readonly inference: Inference) {}

  /** Overwrites what has been seen, so that the same plan always gives the same code. It gives the functions that are called. */
  write(body: Body): Body[] {
    const { inference } = this;
    const { steps, variables } = body.routine.code;
    const { operands, outcomes, arrivals, targets } = body.profile;
    const callees: Body[] = [];
    for (const variable of variables) arrivals[variable.id] = widened(kindsOf(inference.of(variable)));
    steps.forEach((step, pc) => {
      const { op, args, detail } = step;
      const [first = 0, second = 0] = args
        .slice(0, 2)
        .map((arg, i) => kindsOf(inference.of(arg), inference.operand(step, i)));
      const target =
        op === Op.Record ? this.structSite(body, detail as RecordLiteral) : this.callSite(body, step, first);
      operands[pc] = first | (second << 16);
      outcomes[pc] =
        widened(kindsOf(inference.of(step))) |
        USUAL_NOTES |
        (target ? 0 : Note.VARIES) |
        (first & Kind.OTHER ? Note.GENERATOR : 0) |
        (Number(args[1]?.value) < 0 ? Note.NEGATIVE_INDEX : 0);
      targets[pc] = op === Op.Closure ? bodyOf(detail as Routine, body) : target;
      if (target && "callee" in target && target.callee instanceof Closure) callees.push(target.callee.body);
      // A variable that may have no value must be able to say so.
      if ((op === Op.Check || op === Op.IsSet) && args[0]?.id >= 0) arrivals[args[0].id] = Kind.ALL;
    });
    return callees;
  }

  private shapeOf({ unit }: Body, name = "", keys: readonly string[] = []): Shape | undefined {
    return this.inference.isWhole(name, keys) ? unit.structType(name).shapeOf(keys) : undefined;
  }

  private structSite(body: Body, literal: RecordLiteral): StructSite | undefined {
    const shape = this.shapeOf(body, literal.struct, literal.shape.keys);
    return shape?.type && { type: shape.type, revision: FIRST_REVISION, shape };
  }

  private callSite(body: Body, step: Step, kinds: number): CallSite | undefined {
    const { op, name, args } = step;
    const routine = this.inference.calleeOf(step);
    if (!routine) {
      const key = kinds === Kind.STRING ? "string" : kinds & ~Kind.ARRAY ? undefined : "array";
      const callee = op === Op.Call && key ? body.unit.linker.builtin(name) : undefined;
      return callee instanceof Builtin ? { callee, key, takesReceiver: true, revision: 0 } : undefined;
    }
    const callee = new Closure(bodyOf(routine, body), NO_CELLS);
    if (op === Op.Call && name === "") return { callee, takesReceiver: false, revision: 0 };
    const structs = Array.from(this.inference.of(args[0]).origins).filter(({ kind }) => kind === Kind.STRUCT);
    const [key, ...others] = new Set(structs.map(({ about }) => this.shapeOf(body, about.name, about.keys)));
    if (!key || others.length > 0 || key.slotOf(name) !== undefined) return undefined;
    return { callee, key, takesReceiver: true, revision: FIRST_REVISION };
  }
}
