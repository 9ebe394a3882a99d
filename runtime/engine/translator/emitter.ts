import type { Routine, StaticType, Variable } from "../../analysis/plan.js";
import { float, isSmallInt } from "../../values/numbers.js";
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
  /** For a value in split form, the code of its kind; `code` is then its number. See split.ts. */
  readonly kind?: string;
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
  protected readonly kindNames: string[] = [];
  protected readonly rootSlots = new Map<string, number>();
  /** Whether code since the last safe point may have allocated. */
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

  /** The code of the script's own value. The common cases are written out, where the engine can learn them. */
  protected boxed({ code, type, kind, literal }: Atom): string {
    if (type === "float" && literal !== undefined)
      return isSmallInt(literal) ? this.table.constant(float(literal)) : code;
    const asFloat = `S(${code})?float(${code}):${code}`;
    if (type === "float") return `(${asFloat})`;
    return kind === undefined ? code : `(${kind}===0?${code}:${kind}===1?${asFloat}:${kind})`;
  }

  /** The same value, not split. */
  protected whole(atom: Atom): Atom {
    return atom.kind === undefined ? atom : this.compute("any", this.boxed(atom));
  }

  /** `x-0` tells the engine that `x` is a number, which `+x` does only by a call. */
  protected split(atom: Atom): Required<Pick<Atom, "code" | "kind">> {
    const { code, type, kind, literal } = atom;
    if (kind !== undefined) return { code, kind };
    if (type === "float" || literal !== undefined) return { code, kind: type === "float" ? "1" : "0" };
    const parts = { code: this.scratch(), kind: this.scratch() };
    const quick = `${parts.code}=${code}-0,${parts.kind}=${type === "int" ? 0 : `S(${parts.code})?0:1`}`;
    this.line(`if(typeof ${code}==="number")${quick};else ${this.splitting(parts, code)};`);
    return parts;
  }

  protected splitting(parts: { code: string; kind: string }, value: string): string {
    return `${parts.kind}=${value},${parts.code}=numberOf(${parts.kind})-0,${parts.kind}=kindOf(${parts.kind})`;
  }

  /** The JavaScript variable that holds the variable's value or, if it is captured, its cell. */
  protected nameOf(variable: Variable): string {
    if (variable.scope === "global" && variable.captured) return this.globalCell(variable);
    let name = this.names.get(variable);
    if (!name) {
      const reused =
        variable.scope === "temporary"
          ? this.freeNames[variable.computed ? "split" : variable.type]?.pop()
          : undefined;
      this.names.set(variable, (name = reused ?? `v${this.variableCount++}`));
      if (variable.computed && !reused) this.kindNames.push(`${name}k`);
    }
    return name;
  }

  private globalCell(variable: Variable): string {
    return this.table.perUnit((unit) => unit.cell(variable.name), variable);
  }

  protected atomOf(variable: Variable): Atom {
    const name = this.nameOf(variable);
    if (variable.computed) return { code: name, type: "any", kind: `${name}k` };
    return { code: variable.captured ? `${name}.value` : name, type: variable.type };
  }

  protected root(name: string, code = name): void {
    if (!this.mode.tracksRoots) return;
    if (!this.rootSlots.has(name)) this.rootSlots.set(name, this.rootSlots.size);
    this.line(`R[b+${this.rootSlots.get(name)}]=${code};`);
  }

  protected assign(variable: Variable, value: Atom): void {
    const { code, type, kind } = this.atomOf(variable);
    if (kind) {
      const parts = this.split(value);
      this.line(`${code}=${parts.code};${kind}=${parts.kind};`);
    } else {
      this.line(`${code}=${type === "float" ? value.code : this.boxed(value)};`);
    }
    if (variable.captured) return;
    if (variable.scope === "global") {
      // A global that only the top level uses lives in a variable. Its cell is kept current for others to read.
      const cell = this.globalCell(variable);
      this.line(
        kind || type === "float"
          ? `${cell}.number=${code};${cell}.kind=${kind ?? 1};`
          : `${cell}.value=${code};`,
      );
    } else if (!variable.fleeting && !isScalar(type)) {
      // Storing a float would box it, and cost a write barrier.
      this.root(
        kind ?? code,
        kind ??
          (type === "any" && this.routine.suggestsFloats ? `typeof ${code}==="number"?0:${code}` : code),
      );
    }
  }

  protected release(temporary: Variable): void {
    if (!this.names.has(temporary)) return;
    const { code, type, kind } = this.atomOf(temporary);
    if (!temporary.fleeting && !isScalar(type)) this.root(kind ?? code, "null");
    (this.freeNames[kind ? "split" : type] ??= []).push(code);
  }

  protected allocate(bytes: number): void {
    this.allocated ||= bytes > 0;
    if (this.mode.limitsMemory && bytes > 0) this.line(`allocate(${bytes});`);
  }
}
