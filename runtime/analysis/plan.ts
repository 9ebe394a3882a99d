// A plan is a program with its names resolved and its sugar removed. Both engines run it. Whatever can run
// script code or pause is a statement, so an expression never changes a variable.
import type { Source } from "../syntax/source.js";
import type { ArithmeticOperator, ComparisonOperator, Import, Mutability } from "../syntax/tree.js";
import type { Builtin } from "../values/builtin.js";
import type { Value } from "../values/value.js";

export type StaticType = "int" | "float" | "string" | "bool" | "null" | "array" | "dict" | "any";

export class Variable {
  /** Whether a function other than its owner uses it. It then lives in a cell. */
  captured = false;
  /** Whether a statement changes its value in place. */
  mutated = false;
  /** A parameter or loop variable, whose value somebody else may hold without a mark. */
  borrowed = false;
  /** For a temporary, the variable whose value, or part of it, it holds without a mark. */
  origin: Variable | undefined;
  /** The global that takes a function's assignments to this name, if that global has a value by then. */
  shadowed: Variable | undefined;
  /** The declared function that it holds, unless something assigns another. */
  routine: Routine | undefined;
  /** Whether it is a temporary that is gone before any script code can run. */
  fleeting = false;
  type: StaticType = "any";
  /** Whether arithmetic reads it. */
  isOperand = false;
  /** Whether it has no one type, but takes part in arithmetic that looks to be on floats. */
  computed = false;
  /** Its place among its owner's variables. */
  readonly slot: number;

  constructor(
    readonly name: string,
    readonly scope: "global" | "local" | "temporary",
    readonly owner: Routine,
    public mutability: Mutability = "mut",
  ) {
    this.slot = owner.variables.push(this) - 1;
  }
}

/** A function's code, or a file's top level. */
export class Routine {
  /** Temporaries that receive the arguments. */
  readonly parameters: Variable[] = [];
  /** Every variable that it owns. */
  readonly variables: Variable[] = [];
  /** The variables of enclosing functions that it, or a function inside it, uses. */
  readonly captures = new Set<Variable>();
  readonly calledNames = new Set<string>();
  body: Step[] = [];
  /** Whether its first parameter is a method's receiver. */
  isMethod = false;
  /** Whether its values of unknown type look likely to be floats. */
  suggestsFloats = false;

  /** `name` is absent for the top level. A "waiting" function is a plain one that pauses its caller too. */
  constructor(
    readonly name: string | undefined,
    public mode: "plain" | "waiting" | "async" | "generator",
    readonly at = 0,
    readonly parent?: Routine,
  ) {}
}

/** The operations that are too rare to deserve a node. engine/intrinsics.ts has their code. */
export type Intrinsic =
  | "joinArrays"
  | "joinDicts"
  | "dictOfPairs"
  | "matchesTag"
  | "payloadItem"
  | "patternItem"
  | "patternRest"
  | "patternKey"
  | "patternOtherKeys"
  | "isArray"
  | "isFailure"
  | "throw"
  | "fail"
  | "defineStruct"
  | "spawn"
  | "extern"
  | "importOver"
  | "defineTest";

interface Placed<Kind> {
  readonly kind: Kind;
  readonly at: number;
}

export type Read = Placed<"read"> & { variable: Variable; mayBeUnset: boolean };
/** Its value is about to be stored. ownership.ts decides whether that needs a mark. */
export type Keep = Placed<"keep"> & { value: Term; into?: Variable; returned?: boolean };
export type Arithmetic = Placed<"arithmetic"> & { operator: ArithmeticOperator; left: Term; right: Term };
export type Comparison = Placed<"comparison"> & { operator: ComparisonOperator; left: Term; right: Term };
export type BuiltinCall = Placed<"builtin"> & { builtin: Builtin; args: Term[] };
/** A struct, or a dict with literal keys. `keys` are sorted, and `values[i]` goes to slot `slots[i]`. */
export type RecordTerm = Placed<"record"> & {
  struct?: string;
  keys: string[];
  values: Term[];
  slots: number[];
};

export type Term =
  | Read
  | Keep
  | Arithmetic
  | Comparison
  | BuiltinCall
  | RecordTerm
  | (Placed<"constant"> & { value: Value })
  | (Placed<"is-set"> & { variable: Variable })
  | (Placed<"negate" | "not" | "truth" | "display"> & { operand: Term })
  | (Placed<"and" | "or"> & { left: Term; right: Term })
  | (Placed<"index"> & { object: Term; key: Term })
  | (Placed<"field"> & { object: Term; name: string; optional: boolean })
  | (Placed<"array"> & { items: Term[] })
  | (Placed<"variant"> & { tag: string; payload: Term[] })
  | (Placed<"closure"> & { routine: Routine })
  | (Placed<"intrinsic"> & { name: Intrinsic; args: Term[] });

/** One link of the path from a variable to the place that is changed. */
export type Link = (Placed<"index"> & { key: Term }) | (Placed<"field"> & { name: string });

/** Identifies a loop or block to `break` and `continue`. */
export interface Label {
  /** The variables that each turn has its own of. */
  readonly locals: Variable[];
}

export type CallStep = Placed<"call"> & {
  result: Variable;
  /** The function, or the receiver if there is a `method`. */
  callee: Term;
  method?: string;
  args: Term[];
};
export type Store = Placed<"store"> & { root: Read; path: Link[]; value: Term };
/** `place = builtin(place, ...args)`. `before` is the place's value from before the arguments ran. */
export type Update = Placed<"update"> & {
  root: Read;
  path: Link[];
  builtin: Builtin;
  args: Term[];
  before?: Term;
};
/** With `range`, the source is that builtin's call, and the loop counts instead of making the array. */
export type Each = Placed<"each"> & {
  label: Label;
  item: Variable;
  source: Term;
  range: boolean;
  body: Step[];
};

export type Step =
  | CallStep
  | Store
  | Update
  | Each
  | (Placed<"assign"> & { variable: Variable; value: Term })
  | (Placed<"evaluate" | "return"> & { value: Term })
  | (Placed<"await" | "yield"> & { result: Variable; value: Term })
  | (Placed<"import"> & { result: Variable; request: Import })
  | (Placed<"if"> & { condition: Term; then: Step[]; otherwise: Step[] })
  | (Placed<"loop" | "block"> & { label: Label; body: Step[] })
  | (Placed<"break" | "continue"> & { label: Label })
  | (Placed<"try"> & { body: Step[]; error: Variable; handler: Step[] })
  | (Placed<"pin" | "unpin"> & { variable: Variable })
  /** The end of a source statement, after which these temporaries hold nothing. */
  | (Placed<"release"> & { temporaries: Variable[] });

export interface Plan {
  readonly source: Source;
  /** The top level comes first. */
  readonly routines: readonly Routine[];
  readonly globals: readonly Variable[];
  readonly structs: ReadonlySet<string>;
  /** The names that are, or may turn out at run time to be, builtins. */
  readonly libraryNames: ReadonlySet<string>;
  /** The names of functions that may pause their caller. */
  readonly waitingNames: ReadonlySet<string>;
}

/** What a file's meaning depends on besides its text. */
export interface Surroundings {
  builtin(name: string): Value | undefined;
  /** The globals that earlier runs left or mentioned. A mentioned one has no mutability. */
  readonly globals: ReadonlyMap<string, Mutability | undefined>;
  /** What `import name` brings in, besides the name itself. */
  exportsOf(module: string): readonly string[];
  readonly waitingNames: ReadonlySet<string>;
  /** Whether `test` blocks are kept. */
  readonly tests: boolean;
}

/** Every step of a body, those of its inner blocks included. */
export function forEachStep(body: readonly Step[], visit: (step: Step) => void): void {
  for (const step of body) {
    visit(step);
    if ("body" in step) forEachStep(step.body, visit);
    if (step.kind === "try") forEachStep(step.handler, visit);
    if (step.kind === "if") for (const branch of [step.then, step.otherwise]) forEachStep(branch, visit);
  }
}
