import { routinesIn, type Plan, type Routine } from "../analysis/plan.js";
import { fail, toScriptError, type ScriptError } from "../syntax/errors.js";
import type { Source } from "../syntax/source.js";
import { suggest } from "../syntax/suggest.js";
import type { Import } from "../syntax/tree.js";
import type { Callable, Steps } from "../values/callable.js";
import { hasHeadroom } from "../values/headroom.js";
import { StructType } from "../values/struct.js";
import type { Value } from "../values/value.js";
import { GlobalCell, type Cell, type Global } from "./cell.js";
import { errorValue } from "./exceptions.js";
import type { Machine } from "./machine.js";

/** What a file gets from outside itself. */
export interface Linker {
  builtin(name: string): Value | undefined;
  builtinNames(): Iterable<string>;
  /** What the host registered under the name, for this file. */
  native(name: string): Value | undefined;
  /** Runs the module if this is its first import, and gives its namespace. */
  import(request: Import): Steps;
  /** Whether a host should get a promise from the function, because it may wait. */
  mayWait(routine: Routine): boolean;
}

/** One file as it runs in one runtime. The programs that a host runs one after another share one `globals`. */
export class Unit {
  readonly source: Source;
  readonly tests: Callable[] = [];
  private readonly structTypes = new Map<string, StructType>();

  constructor(
    readonly vm: Machine,
    readonly plan: Plan,
    readonly globals: Map<string, Global>,
    readonly linker: Linker,
  ) {
    this.source = plan.source;
    for (const [name, { mutability }] of plan.globals)
      globals.set(name, { cell: globals.get(name)?.cell ?? new GlobalCell(), mutability });
    for (const name of plan.structs) this.structTypes.set(name, new StructType(name));
  }

  /** A name that nothing binds gets its cell when it is first used, since a later run may bind it. */
  cell(name: string): Cell {
    let global = this.globals.get(name);
    if (!global) this.globals.set(name, (global = { cell: new GlobalCell(), mutability: "mut" }));
    return global.cell;
  }

  /** The file's own struct of that name, or else the one that was declared last. */
  structType(name: string): StructType {
    return this.structTypes.get(name) ?? this.vm.structType(name);
  }

  /** What reading a variable gives when it has no value, or when its cell does not show one. */
  unset(name: string, cell?: Cell): Value {
    let value = cell?.read();
    if (value === undefined) value = this.linker.builtin(name);
    if (value === undefined) value = this.linker.native(name);
    if (value !== undefined) return value;
    const locals = routinesIn(this.plan.top).flatMap(({ code }) =>
      code.variables.filter((local) => local.name !== ""),
    );
    const globals = Array.from(this.globals).filter(([, { cell }]) => cell.read() !== undefined);
    const known = [
      ...locals.map((local) => local.name),
      ...globals.map(([key]) => key),
      ...this.linker.builtinNames(),
    ];
    fail("LOOKUP_FAILED", `Undefined variable: ${name}`, suggest(name, known));
  }

  /** Adds the place where an error is leaving a function. */
  trace(thrown: unknown, offset: number, routine: Routine): ScriptError {
    return toScriptError(thrown).at(this.source, offset, routine.name);
  }

  /** What `except` binds. An error that ends the run is thrown on. */
  caught(thrown: unknown, offset: number, routine: Routine): Value {
    const error = toScriptError(thrown);
    if (error.fatal) throw error;
    if (this.vm.meter.stopped) throw this.vm.meter.stopped;
    // A handler needs room to work.
    if (error.kind === "STACK_OVERFLOW" && !hasHeadroom()) throw error;
    // Unwinding is slow next to a turn of a loop.
    this.vm.meter.spend(100 + 10 * error.frames.length);
    return errorValue(this.vm, this.trace(error, offset, routine));
  }
}
