import type { Plan, Routine } from "../../analysis/plan.js";
import { Closure, type Coroutine } from "../closure.js";
import type { Unit } from "../unit.js";
import { Table, type Mode } from "./emitter.js";
import { StepEmitter } from "./steps.js";
import { support } from "./support.js";

function declare(prefix: string, count: number, except: readonly string[] = []): string[] {
  return Array.from({ length: count }, (_, i) => prefix + i).filter((name) => !except.includes(name));
}

class FunctionEmitter extends StepEmitter {
  constructor(
    routine: Routine,
    table: Table,
    mode: Mode,
    private readonly factories: ReadonlyMap<Routine, string>,
  ) {
    super(routine, table, mode);
  }

  protected factoryOf(routine: Routine): string {
    return this.factories.get(routine) as string;
  }

  /** A function that takes the captured cells and returns the routine's code. */
  factory(): string {
    const { routine } = this;
    const isPlain = routine.mode === "plain";
    const cells = Array.from(routine.captures, (variable) => this.nameOf(variable));
    const parameters = routine.parameters.map((parameter) => this.nameOf(parameter));
    // The closure may be all that holds these, and its caller need not hold the closure.
    for (const cell of cells) this.root(cell);
    this.makeCells(routine.variables);
    // The first tick comes after the arguments are bound, since it may take a census.
    this.steps(routine.body.slice(0, parameters.length));
    const rootedAtEntry = this.rootSlots.size;
    const entry = this.lines.splice(0);
    this.tick(routine.at);
    this.steps(routine.body.slice(parameters.length));

    const roots = this.rootSlots.size;
    const stacked = roots > 0 && isPlain;
    const locals = [
      ...declare("v", this.variableCount, [...cells, ...parameters]),
      ...this.kindNames,
      ...declare("t", this.scratchCount),
    ];
    return [
      `const ${this.factoryOf(routine)}=(${cells.join()})=>function${isPlain ? "(d" : "*(d,R"}${parameters.map((name) => `,${name}`).join("")}){`,
      "if(d>maxDepth)vm.overflow();",
      `let ${[`p=${routine.at}`, ...locals].join()};`,
      stacked ? `const b=vm.top;vm.top=b+${roots};` : roots > 0 ? "const b=0;" : "",
      "try{",
      ...entry,
      // Slots may hold what an earlier call left there.
      ...Array.from({ length: roots - rootedAtEntry }, (_, i) => `R[b+${rootedAtEntry + i}]=null;`),
      ...this.lines,
      `return null;}catch(e){throw unit.trace(e,p,${this.table.constant(routine)});}`,
      stacked ? "finally{vm.top=b;}};" : "};",
    ].join("\n");
  }
}

/** A file as JavaScript. It holds no runtime's state: `link` gives the top level for one unit. */
export class Translation {
  readonly code: string;
  private readonly table = new Table();
  private compiled: ((...args: unknown[]) => Coroutine) | undefined;

  constructor(plan: Plan, mode: Mode) {
    const factories = new Map(plan.routines.map((routine, i) => [routine, `f${i}`]));
    const functions = plan.routines.map((routine) =>
      new FunctionEmitter(routine, this.table, mode, factories).factory(),
    );
    this.code = [
      `"use strict";var {${Object.keys(support).join()}}=support;`,
      "var unit=theUnit,vm=unit.vm,m=vm.meter,R=vm.stack,maxDepth=m.limits.maxCallDepth,noCells=[];",
      // Written out in place, each rare branch would throw away its function's optimised code when first taken.
      "var safePoint=()=>vm.safePoint(),refresh=()=>m.allocate(0),pay=(n)=>{if((m.ticks-=n)<0)safePoint();};",
      "var tick=()=>{if(--m.ticks<0)safePoint();},weigh=()=>{if(m.censusDue)safePoint();},allocate=(n)=>{if((m.room-=n)<0)refresh();};",
      ...this.table.makers.map((_, i) => `var k${i}=table[${i}];`),
      ...functions,
      "return f0();",
    ].join("\n");
  }

  link(unit: Unit): Closure {
    this.compiled ??= new Function("support", "theUnit", "table", this.code) as (
      ...args: unknown[]
    ) => Coroutine;
    const table = this.table.makers.map((make) => make(unit));
    return new Closure(unit.plan.routines[0], this.compiled(support, unit, table), []);
  }
}

let evalAllowed: boolean | undefined;

/** False under a content security policy without `unsafe-eval`. */
export function canTranslate(): boolean {
  try {
    evalAllowed ??= (new Function("return true") as () => boolean)();
  } catch {
    evalAllowed = false;
  }
  return evalAllowed;
}
