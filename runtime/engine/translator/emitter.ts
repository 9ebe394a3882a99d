import type { Routine, StaticType, Variable } from "../../analysis/plan.js";
import type { Unit } from "../unit.js";

export interface Mode {
  /** Whether code counts fuel. */
  readonly counts: boolean;
  /** Whether it reports what it allocates. */
  readonly limitsMemory: boolean;
  /** Whether it copies what it holds to where a census can see it. */
  readonly tracksRoots: boolean;
}

/** Code that is safe to repeat: a variable's name or a number. A float's gives a bare, unboxed number. */
export interface Atom {
  readonly code: string;
  readonly type: StaticType;
  /** Whether it is a number written out, and so needs no check. */
  readonly literal?: number;
}

/**
 * The values that a file's code refers to. No text of the program is ever written into code: each name,
 * string and site is an entry here, and the code knows it by number.
 */
export class Table {
  readonly makers: ((unit: Unit) => unknown)[] = [];
  private readonly known = new Map<unknown, string>();

  /** An entry that is made anew for each runtime. Entries with the same `key` are one. */
  perUnit(make: (unit: Unit) => unknown, key: unknown = make): string {
    if (!this.known.has(key)) this.known.set(key, `k${this.makers.push(make) - 1}`);
    return this.known.get(key) as string;
  }

  constant(value: unknown): string {
    // A string that has been a property name is interned, and then compares by address.
    const held = typeof value === "string" ? Object.keys({ [value]: 0 })[0] : value;
    return this.perUnit(() => held, value);
  }
}

const HOLDS_NO_MEMORY: readonly StaticType[] = ["int", "float", "bool", "null"];

export function isScalar(type: StaticType): boolean {
  return HOLDS_NO_MEMORY.includes(type);
}

export function mayBeCollection(type: StaticType): boolean {
  return !isScalar(type) && type !== "string";
}

/**
 * Writes one function. In its code `d` is the call's depth, `p` the source offset that an error will be
 * given, `v0`... the variables, `t0`... scratch values, and `R[b]`... the roots.
 */
export class Emitter {
  protected readonly lines: string[] = [];
  protected scratchCount = 0;
  private scratchInUse = 0;
  private readonly names = new Map<Variable, string>();
  private readonly freeNames: Record<string, string[]> = {};
  protected variableCount = 0;
  protected readonly rootSlots = new Map<string, number>();
  /** Whether code since the last safe point may have allocated a lot. */
  protected allocated = false;

  constructor(
    protected readonly routine: Routine,
    protected readonly table: Table,
    protected readonly mode: Mode,
  ) {}

  protected line(code: string): void {
    this.lines.push(code);
  }

  protected scratch(): string {
    this.scratchCount = Math.max(this.scratchCount, ++this.scratchInUse);
    return `t${this.scratchInUse - 1}`;
  }

  /** Scratch values made inside `work` are free again afterwards, which keeps stack frames small. */
  protected reusingScratch(work: () => void): void {
    const before = this.scratchInUse;
    work();
    this.scratchInUse = before;
  }

  /** Computes the code now. `@` in it stands for the scratch value that receives the result. */
  protected compute(type: StaticType, code: string): Atom {
    const result = this.scratch();
    this.line(`${result}=${code.replaceAll("@", result)};`);
    return { code: result, type };
  }

  protected boxed({ code, type }: Atom): string {
    return type === "float" ? `float(${code})` : code;
  }

  /** The JavaScript variable that holds the variable's value or, if it is captured, its cell. */
  protected nameOf(variable: Variable): string {
    if (variable.scope === "global" && variable.captured) return this.globalCell(variable);
    let name = this.names.get(variable);
    if (!name) {
      const reused = variable.scope === "temporary" ? this.freeNames[variable.type]?.pop() : undefined;
      this.names.set(variable, (name = reused ?? `v${this.variableCount++}`));
    }
    return name;
  }

  private globalCell(variable: Variable): string {
    return this.table.perUnit((unit) => unit.cell(variable.name), variable);
  }

  protected valueOf(variable: Variable): string {
    return variable.captured ? `${this.nameOf(variable)}.value` : this.nameOf(variable);
  }

  protected root(name: string, code = name): void {
    if (!this.mode.tracksRoots) return;
    if (!this.rootSlots.has(name)) this.rootSlots.set(name, this.rootSlots.size);
    this.line(`R[b+${this.rootSlots.get(name)}]=${code};`);
  }

  protected assign(variable: Variable, value: Atom): void {
    const name = this.valueOf(variable);
    const code = variable.type === "float" ? value.code : this.boxed(value);
    if (name !== code) this.line(`${name}=${code};`);
    if (variable.captured) return;
    // A global that only the top level uses lives in a variable. Its cell is kept current for others to read.
    if (variable.scope === "global")
      this.line(`${this.globalCell(variable)}.value=${this.boxed({ code: name, type: variable.type })};`);
    else if (!variable.fleeting && !isScalar(variable.type)) this.root(name);
  }

  protected release(temporary: Variable): void {
    const name = this.names.get(temporary);
    if (!name) return;
    if (!temporary.fleeting && !isScalar(temporary.type)) this.root(name, "null");
    (this.freeNames[temporary.type] ??= []).push(name);
  }

  protected allocate(bytes: number): void {
    if (this.mode.limitsMemory && bytes > 0) this.line(`if((m.room-=${bytes})<0)m.allocate(0);`);
  }
}
