// A plan is a program with its names resolved and its sugar removed: for each function, a flat list of small steps
// over variables. The interpreter runs it as it is, and the optimiser starts from it.
import type { Source } from "../syntax/source.js";
import type { Import, Mutability } from "../syntax/tree.js";
import type { Builtin } from "../values/builtin.js";
import type { Shape } from "../values/shape.js";
import type { Value } from "../values/value.js";
import type { Case } from "../values/variant.js";

/** What a step does. `a`, `b` and `c` are its arguments. */
export enum Op {
  Move,
  /** `a`, or what `name` means if that variable has no value yet. */
  Check,
  IsSet,
  /** A home for a variable that several functions use. */
  NewCell,
  /** The closure's cell number `index`. */
  Capture,
  /** What the step's cell holds. */
  Load,
  /** Puts `a` in the step's cell. */
  Save,
  /** Lets others read the global `name`, which the top level keeps in the variable `a`. */
  Publish,
  /** `a`, the operator `name`, and `b`. */
  Arithmetic,
  Compare,
  Negate,
  Not,
  Display,
  /** The part `b` of `a`, found as `access` says. */
  Get,
  /** Makes the value of the variable `a`, or of the step's cell, its own, before `path` in it is changed. */
  Own,
  /** The part `b` of `a`, made its own. */
  Reach,
  /** Makes `c` the part `b` of `a`. */
  Put,
  Array,
  Record,
  Variant,
  Closure,
  Builtin,
  Intrinsic,
  /** Whether `a` is what `name` says: "array", "function", "int" or "failure"; or whether its cell is the "global". */
  Is,
  /** Whether `a` has the tag `name` and, unless `index` is negative, at least that many values. */
  Matches,
  /** Calls `a` with the other arguments or, if there is a `name`, that method of `a`. */
  Call,
  Await,
  Import,
  Yield,
  Return,
  /** The error that led here. */
  Catch,
  Jump,
  JumpIf,
  JumpUnless,
  /** Pays for a call or, if it has a `target`, for a turn of the loop that ends before that. */
  Tick,
  /** What `Next` walks for `a`. */
  Iterate,
  /** The same for `builtin`, which is `range`: only its end, if that is all it takes. */
  Range,
  /** The item of `a` at the place `b`, which moves on. A range's moves by `c`. Jumps at the end. */
  Next,
}

/** `a[b]`, `a.b`, an array pattern's item, a dict pattern's key, or a variant's value. */
export type Access = "index" | "field" | "item" | "key" | "payload";

export interface Link {
  readonly access: Access;
  readonly key: Variable;
}

export class Variable {
  /** Whether it is a global that the top level keeps in a slot, and that something else can read. */
  isPublished = false;
  /** Whether more than one step may use its value. Otherwise it is a temporary, which one step uses up. */
  isKept: boolean;

  /** A constant has a `value`, and neither an `id` nor a `slot`. Temporaries share slots, but not ids. */
  constructor(
    readonly name: string,
    readonly id: number,
    readonly slot: number,
    readonly value?: Value,
  ) {
    this.isKept = name !== "";
  }
}

export function constant(value: Value): Variable {
  return new Variable("", -1, -1, value);
}

/** A captured local, or a global, or a local that leaves its place to the global if that has a value first. */
export interface CellName {
  readonly name: string;
  /** The variable that holds the local's cell. */
  readonly local: Variable | undefined;
  readonly isGlobal: boolean;
  /** The global's if there is one, and otherwise the local's. */
  readonly mutability: Mutability;
}

/** A struct or dict literal. Its arguments stand in the order of `shape.keys`. */
export interface RecordLiteral {
  readonly struct: string | undefined;
  readonly shape: Shape;
}

/** The operations that are too rare to deserve an `Op`. engine/intrinsics.ts has their code. */
export type Intrinsic =
  | "spreadArray"
  | "spreadDict"
  | "dictOfPairs"
  | "patternRest"
  | "patternOtherKeys"
  | "throw"
  | "fail"
  | "defineStruct"
  | "spawn"
  | "extern"
  | "importOver"
  | "defineTest";

export type Detail = CellName | RecordLiteral | Case | Builtin | Routine | Import | readonly Link[];

export class Step {
  result: Variable | undefined = undefined;
  name = "";
  index = 0;
  access: Access = "index";
  cell: CellName | undefined = undefined;
  /** A literal's description, the builtin, the routine, the request, or the path that `Own` precedes. */
  detail: Detail | undefined = undefined;
  /** Where it may jump, and where an error in it leads. -1 is nowhere. */
  target = -1;
  handler = -1;

  /** `at` is the offset in the source that its errors point to. */
  constructor(
    readonly op: Op,
    readonly args: readonly Variable[],
    readonly at: number,
  ) {}
}

export interface Code {
  readonly steps: readonly Step[];
  /** By their ids. The parameters come first, and have the first slots. */
  readonly variables: readonly Variable[];
  readonly slotCount: number;
  readonly temporarySlots: readonly number[];
  /** The names of the functions and methods that it calls, and whether it awaits or imports. */
  readonly calledNames: ReadonlySet<string>;
  readonly waits: boolean;
}

/** A function, or a file's top level, which has no name. */
export class Routine {
  private lowered: Code | undefined = undefined;

  /** A method's receiver counts towards `arity`. `lower` is called when the code is first needed. */
  constructor(
    readonly name: string | undefined,
    readonly mode: "plain" | "async" | "generator",
    readonly at: number,
    readonly arity: number,
    readonly isMethod: boolean,
    private readonly lower: () => Code,
  ) {}

  get code(): Code {
    return (this.lowered ??= this.lower());
  }
}

export interface Plan {
  readonly source: Source;
  readonly top: Routine;
  /** The globals that have been met so far. Lowering a function can add names that nothing binds. */
  readonly globals: ReadonlyMap<string, { readonly mutability: Mutability }>;
  readonly structs: ReadonlySet<string>;
}

/** What a file's meaning depends on besides its text. */
export interface Surroundings {
  builtin(name: string): Value | undefined;
  /** The globals that earlier runs left or mentioned. A mentioned one has no mutability. */
  readonly globals: ReadonlyMap<string, Mutability | undefined>;
  /** What `import name` brings in, besides the name itself. */
  exportsOf(module: string): readonly string[];
  /** Whether `test` blocks are kept. */
  readonly tests: boolean;
  /** Whether anything but the program's own functions can read its globals, while it runs or after it fails. */
  readonly showsGlobals: boolean;
}

/** The routine and all that are written inside it, each of them lowered. */
export function routinesIn(routine: Routine): Routine[] {
  const inner = routine.code.steps.filter(({ op }) => op === Op.Closure);
  return [routine, ...inner.flatMap(({ detail }) => routinesIn(detail as Routine))];
}

export function isOperator(op: Op): boolean {
  return op >= Op.Arithmetic && op <= Op.Not;
}

/** A call, or an `await`, `import` or `yield`, which hand control to other code too. */
export function isCall(op: Op): boolean {
  return op >= Op.Call && op <= Op.Yield;
}

export function isLoop({ op, target }: Step): boolean {
  return op === Op.Tick && target >= 0;
}

export function fallsThrough({ op, name }: Step): boolean {
  return (
    op !== Op.Jump && op !== Op.Return && !(op === Op.Intrinsic && (name === "throw" || name === "fail"))
  );
}

/** Where it may jump. A loop's first step only notes where the loop ends. */
export function jumpOf({ op, target }: Step): number {
  return op === Op.Tick ? -1 : target;
}
