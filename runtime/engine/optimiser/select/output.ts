// What the third pass writes to. In its code `f` is the closure or frame that the region starts from, `d` the depth,
// `p` the place that an error would have, `v0`... variables, `t0`... scratch values, `e0`... parts,
// `s0`... the last plain text that a step met, and `k0`... constants.
import type { Variable } from "../../../analysis/plan.js";
import type { Meter } from "../../../values/meter.js";
import { isFloat, isSmallInt, toDouble, type Float } from "../../../values/numbers.js";
import { intern } from "../../../values/text-layout.js";
import type { Value } from "../../../values/value.js";
import type { Note } from "../../profile.js";
import type { Exit, Exits, Spill, Stand } from "../exits.js";
import { EMPTY_CELL, type Made, type Operand, type Type } from "../operand.js";
import type { Line } from "../printer.js";
import { Label, type Region, type Scope, type StepNode } from "../region.js";

/** Each remembered part takes a variable of its own. */
const MAX_PARTS = 4;
const MAX_LASTING = 64;

/** Which limits the code has to look after. */
export type Checks = Pick<Meter, "counts" | "maxBytes" | "turnEnd">;

export function all(...conditions: (string | false | undefined)[]): string {
  return conditions.filter(Boolean).join("&&") || "true";
}

function numeral(value: number): string {
  return value < 0 || Object.is(value, -0) ? `(-${-value})` : `${value}`;
}

export class Output {
  readonly lines: Line[] = [];
  /** No text of the program is ever written into code: each name and string is one of these. */
  readonly constants = new Map<unknown, string>();
  readonly variables = new Set<string>();
  node!: StepNode;
  /** Inside an innermost loop, the one around it that asks for fuel. */
  slices: Label | undefined = undefined;
  /** V8 has seen this way out taken, so taking it again does not undo its work. It is for the exits that are expected. */
  readonly sharedExit = new Label();
  private sharedValueCount = 0;
  private scratchCount = 0;
  private lastingCount = 0;
  /** The current step's exits and place, once they are needed. */
  private readonly made = new Map<string, string>();

  constructor(
    readonly region: Region,
    readonly meter: Checks,
    readonly exits: Exits,
  ) {}

  begin(node: StepNode): void {
    this.node = node;
    this.scratchCount = 0;
    this.made.clear();
  }

  line(code: string): void {
    this.lines.push(code);
  }

  jump(label: Label, condition?: string): void {
    if (condition !== "false")
      this.lines.push({ kind: "jump", label, condition: condition === "true" ? undefined : condition });
  }

  variable(name: string): string {
    this.variables.add(name);
    return name;
  }

  scratch(): string {
    return this.variable(`t${this.scratchCount++}`);
  }

  /** Computes the code now. */
  compute(type: Type, code: string): Operand {
    const result = this.scratch();
    this.line(`${result}=${code};`);
    return { type, code: result };
  }

  constant(value: unknown): string {
    // A string that has been a property name is interned, and then compares by address.
    if (!this.constants.has(value))
      this.constants.set(typeof value === "string" ? intern(value) : value, `k${this.constants.size}`);
    return this.constants.get(value) as string;
  }

  literal(constant: Value): Operand {
    if (constant === null || typeof constant === "boolean")
      return { type: constant === null ? "any" : "bool", code: `${constant}`, constant };
    if (isFloat(constant)) return { type: "float", code: numeral(toDouble(constant as Float)), constant };
    if (typeof constant === "bigint") {
      const [code, extra] = [constant, constant >> 32n].map((word) =>
        numeral(Number(BigInt.asIntN(32, word))),
      );
      return { type: "long", code, extra, constant, isNatural: constant >= 0n };
    }
    if (!isSmallInt(constant))
      return {
        type: typeof constant === "string" ? "string" : "any",
        code: this.constant(constant),
        constant,
      };
    const value = constant as number;
    return {
      type: "int",
      code: numeral(value),
      constant,
      bits: Math.abs(value).toString(2).length,
      isNatural: value >= 0,
    };
  }

  read(variable: Variable, scope = this.node.scope): Operand {
    if (variable.id < 0) return this.literal(variable.value as Value);
    // A variable can lack a value only in code that a failed guard has made unreachable.
    return scope.local(variable).operand ?? this.literal(null);
  }

  argument(index: number): Operand {
    return this.read(this.node.step.args[index]);
  }

  /** What has been seen of the current step. */
  argumentKinds(index: number): number {
    return this.node.scope.body.profile.argumentKinds(this.node.pc, index);
  }

  get resultKinds(): number {
    return this.node.scope.body.profile.resultKinds(this.node.pc);
  }

  has(note: Note): boolean {
    return this.node.scope.body.profile.has(this.node.pc, note);
  }

  get target(): unknown {
    return this.node.scope.body.profile.targets[this.node.pc];
  }

  /** The depth of the call that the current step is in. */
  get depth(): string {
    return this.node.scope.level === 0 ? "d" : `d+${this.node.scope.level}`;
  }

  /** Whether the script is put aside every few milliseconds. Otherwise that is too rare for the shared exit, which costs a little. */
  private get stepsAside(): boolean {
    return this.meter.turnEnd < Infinity;
  }

  /** For a step that pays: leaves after it if the code says that a safe point is due. */
  leaveIfDue(code: string): void {
    const { scope, pc } = this.node;
    if (this.stepsAside) this.leaveShared(scope, pc + 1, { isPlanned: true }, this.placed(code));
    else this.line(`if(${this.placed(code)})${this.leave(scope, pc + 1, true)}`);
  }

  /** Computes code that may run a script's function, and leaves if that has been put aside. */
  called(code: string): Operand {
    const result = this.compute("any", code);
    const isPutAside = `${result.code}===undefined`;
    const { scope, pc } = this.node;
    if (this.stepsAside) this.leaveShared(scope, pc, { isPlanned: false, isUnderWay: true }, isPutAside);
    else this.line(`if(${isPutAside})${this.during(result.code)}`);
    return result;
  }

  /** The code, for when it may throw. */
  placed(code: string): string {
    const place = this.once(
      "place",
      () => `${this.exits.places.push(this.stands(this.node.scope, this.node.pc)) - 1}`,
    );
    return `(p=${place},${code})`;
  }

  /** Leaves before the current step unless the condition holds. */
  guard(condition: string): void {
    if (condition !== "true") this.line(`if(!(${condition}))${this.before()}`);
  }

  /** A statement that leaves the current step, which has done nothing that shows, to the interpreter. */
  before(isPlanned = false): string {
    return this.once(`before ${isPlanned}`, () => this.leave(this.node.scope, this.node.pc, isPlanned));
  }

  /** A statement that hands the interpreter the current step's result, or the frames of its callee. */
  during(result: string): string {
    return this.once(result, () => this.leave(this.node.scope, this.node.pc, false, result));
  }

  private leave(scope: Scope, pc: number, isPlanned: boolean, result?: string): string {
    const [id, values] = this.exit(scope, pc, { isPlanned, isUnderWay: result !== undefined });
    return `return leave(${[`p=${id}`, "f", "d", ...(result ? [result] : []), ...values].join()});`;
  }

  /** Leaves by the shared exit, if the condition holds. A step that is under way has no result yet. */
  leaveShared(
    scope: Scope,
    pc: number,
    how: Partial<Exit> & Pick<Exit, "isPlanned">,
    condition?: string,
  ): void {
    const [id, spilled] = this.exit(scope, pc, { isUnderWay: false, ...how });
    const values = how.isUnderWay ? ["undefined", ...spilled] : spilled;
    const moves = values.map((value, i) => `${this.variable(`x${i}`)}=${value},`).join("");
    this.sharedValueCount = Math.max(this.sharedValueCount, values.length);
    this.jump(this.sharedExit, `${condition ? `${condition}&&` : ""}(${moves}p=${id})`);
  }

  placeSharedExit(): void {
    const values = Array.from({ length: this.sharedValueCount }, (_, i) => `x${i}`);
    this.lines.push(
      { kind: "label", label: this.sharedExit },
      `return leave(${["p", "f", "d", ...values].join()});`,
    );
  }

  /** Notes an exit, and gives its number and the values that it is to be handed. */
  private exit(scope: Scope, pc: number, how: Omit<Exit, "stands">): [number, string[]] {
    const stands: Stand[] = [];
    let values: string[] = [];
    for (let at: Scope | undefined = scope, atPc = pc; at; atPc = at.call?.pc ?? 0, at = at.call?.scope) {
      const spills = this.spills(at, atPc, at === scope && !how.isUnderWay);
      stands.unshift({ body: at.body, pc: atPc, spills });
      values = (at.call ? [at.closure!.code] : []).concat(this.codesOf(spills), values);
    }
    return [~(this.exits.exits.push({ ...how, stands }) - 1), values];
  }

  /** The variables that a frame needs before the step, or else while it is under way. */
  spills(scope: Scope, pc: number, isBefore: boolean): Spill[] {
    const { liveness } = scope.ownership;
    const hasFrame = scope.level === 0 && this.region.takesFrame;
    const spills: Spill[] = [];
    for (const variable of liveness.liveBefore(pc)) {
      const local = scope.locals.get(variable);
      if (!local?.operand || (hasFrame && !local.isAssigned)) continue;
      if (isBefore || liveness.isLiveAcross(variable, pc))
        spills.push({ slot: variable.slot, operand: local.operand });
    }
    return spills;
  }

  codesOf(spills: readonly Spill[]): string[] {
    const codes: string[] = [];
    for (const { operand } of spills) {
      if (operand.constant !== undefined || operand.code === EMPTY_CELL) continue;
      codes.push(operand.code);
      if (operand.extra) codes.push(operand.extra);
    }
    return codes;
  }

  /** The same value under names that nothing assigns until this step runs again. */
  lasting(operand: Operand): Operand {
    if (operand.constant !== undefined) return operand;
    const [code, extra] = [operand.code, operand.extra].map((from) => {
      if (from) this.line(`${this.variable(`e${this.lastingCount}`)}=${from};`);
      return from && `e${this.lastingCount++}`;
    });
    return { ...operand, code: code as string, extra, plain: undefined };
  }

  /** What is known of a value that the current step makes, so that reading it back needs no look at it. */
  remembering(made: Operand, values: readonly Operand[], form?: Made["form"]): Operand {
    if (values.length > MAX_PARTS || this.lastingCount > MAX_LASTING) return made;
    return { ...made, made: { form, parts: values.map((value) => this.lasting(value)) } };
  }

  private stands({ body, call }: Scope, pc: number): Stand[] {
    return [...(call ? this.stands(call.scope, call.pc) : []), { body, pc, spills: [] }];
  }

  private once(key: string, make: () => string): string {
    return this.made.get(key) ?? this.made.set(key, make()).get(key)!;
  }
}
