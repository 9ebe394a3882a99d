// The first pass: cuts out the steps that can be reached from an entry and have been seen to run, with small callees in
// place of their calls. Whatever else is reached goes back to the interpreter.
import { readsOf } from "../../analysis/liveness.js";
import type { Ownership } from "../../analysis/ownership/ownership.js";
import {
  fallsThrough,
  isLoop,
  isOperator,
  jumpOf,
  Op,
  type Step,
  type Variable,
} from "../../analysis/plan.js";
import { Closure, type Body } from "../functions.js";
import type { CallSite } from "../interpreter/calls.js";
import { Kind, Note } from "../profile.js";
import { ownershipOf } from "../tiers.js";
import type { Operand, Type } from "./operand.js";

/** The engine would not optimise more steps than this in one function. */
const MAX_NODES = 1500;
/**
 * A callee is inlined if the region is not yet large or deep, and no more than so many of its steps have run: fewer for
 * each copy of it that is around the call already.
 */
const INLINING = { steps: [90, 40, 20], nodes: 500, levels: 5 };

/** A variable of one scope. */
export class Local {
  /** How often the region gives it a value, its entry included. */
  assignments = 0;
  /** Whether it has a value at the scope's entry, and whether a step gives it one. */
  arrives = false;
  isAssigned = false;
  /** Absent for one that is assigned once, which has the type of its value. */
  type: Type | undefined = undefined;
  operand: Operand | undefined = undefined;

  constructor(
    readonly variable: Variable,
    readonly scope: Scope,
  ) {}
}

/** The region's own function, or one call that has been inlined. */
export class Scope {
  readonly locals = new Map<Variable, Local>();
  readonly level: number;
  /** Its slots are numbered from here, past its callers'. */
  readonly firstSlot: number;
  closure: Operand | undefined = undefined;
  /** The names of the values that its caller has pinned for it. */
  pinned: string[] = [];

  constructor(
    readonly body: Body,
    readonly ownership: Ownership,
    readonly call?: StepNode,
  ) {
    const caller = call?.scope;
    this.level = caller ? caller.level + 1 : 0;
    this.firstSlot = caller ? caller.firstSlot + caller.body.routine.code.slotCount : 0;
  }

  local(variable: Variable): Local {
    let local = this.locals.get(variable);
    if (!local) this.locals.set(variable, (local = new Local(variable, this)));
    return local;
  }
}

export class Label {
  constructor(readonly isLoop = false) {}
}

export interface StepNode {
  readonly kind: "step";
  readonly scope: Scope;
  readonly pc: number;
  readonly step: Step;
  /** Where it jumps. For an inlined `return`, past the callee's end. */
  readonly target: Label | undefined;
  /** For a call whose callee's steps follow. */
  inlined?: Scope;
}

export type Node =
  | StepNode
  | { readonly kind: "label" | "loop" | "end"; readonly label: Label }
  | { readonly kind: "returned"; readonly scope: Scope }
  /** Back to the interpreter: at the region's end, or else at a step that has never run. */
  | { readonly kind: "leave"; readonly scope: Scope; readonly pc: number; readonly isEnd: boolean };

export interface Region {
  readonly root: Scope;
  readonly entry: number;
  /** Whether it starts from a frame, as opposed to a call's arguments. */
  readonly takesFrame: boolean;
  readonly nodes: readonly Node[];
  readonly scopes: readonly Scope[];
}

/** What the step has always called, if a guard can tell that it is about to again. */
export function onlyCallee({ scope: { body }, pc, step }: StepNode): CallSite | undefined {
  if (isOperator(step.op) ? body.profile.argumentKinds(pc, 0) !== Kind.STRUCT : step.op !== Op.Call)
    return undefined;
  const site = body.profile.targets[pc] as CallSite | undefined;
  return body.profile.has(pc, Note.VARIES) || (step.name !== "" && !site?.key) ? undefined : site;
}

class Cutter {
  readonly nodes: Node[] = [];
  readonly scopes: Scope[] = [];

  /** Copies the steps from `entry` up to `stop`. A loop that is entered in its middle is then copied again, whole. */
  copy(scope: Scope, entry: number, stop: number, returned?: Label): void {
    const { nodes } = this;
    const { routine, profile } = scope.body;
    const { steps } = routine.code;
    const ahead = new Map<number, Label>();
    const open: { head: number; label: Label }[] = [];
    const unopened = new Map<number, { head: number; label: Label }>();
    const labelFor = (target: number, pc: number): Label => {
      if (target > pc) return ahead.get(target) ?? ahead.set(target, new Label()).get(target)!;
      const end = steps[target].target;
      const loop = open.find(({ head }) => head === target) ?? unopened.get(end);
      return (loop ?? unopened.set(end, { head: target, label: new Label() }).get(end)!).label;
    };
    this.scopes.push(scope);
    let isReached = true;
    for (let pc = entry; nodes.length <= MAX_NODES; pc++) {
      if (open.length > 0 && steps[open[open.length - 1].head].target === pc)
        nodes.push({ kind: "end", label: open.pop()!.label });
      const again = unopened.get(pc);
      const label = again?.label ?? ahead.get(pc);
      if (pc === stop && !again) break;
      (again ? unopened : ahead).delete(pc);
      if (label) nodes.push({ kind: "label", label });
      isReached ||= !!label;
      pc = again?.head ?? pc;
      if (!isReached) continue;
      const step = steps[pc];
      if (isLoop(step)) {
        open.push({ head: pc, label: new Label(true) });
        nodes.push({ kind: "loop", label: open[open.length - 1].label });
      }
      if (profile.has(pc, Note.RAN)) {
        const target =
          jumpOf(step) >= 0 ? labelFor(step.target, pc) : step.op === Op.Return ? returned : undefined;
        this.add({ kind: "step", scope, pc, step, target });
        isReached = fallsThrough(step) && step.op !== Op.Yield && step.op !== Op.Import;
      } else {
        nodes.push({ kind: "leave", scope, pc, isEnd: false });
        isReached = false;
      }
    }
    for (const [pc, label] of ahead)
      nodes.push({ kind: "label", label }, { kind: "leave", scope, pc, isEnd: true });
  }

  private add(node: StepNode): void {
    const { scope, pc, step } = node;
    const { ownership } = scope;
    this.nodes.push(node);
    const holders = [ownership.results[pc], ...ownership.args[pc]].flatMap(
      (handover) => handover?.holders ?? [],
    );
    for (const variable of [...readsOf(step), ...holders, ...(ownership.exposed[pc] ?? [])])
      if (variable.id >= 0) scope.local(variable);
    if (step.op === Op.Next) assign(scope, step.args[1]);
    if (step.op === Op.Return && scope.call) assign(scope.call.scope, scope.call.step.result);
    const inlined = (node.inlined = this.scopeToInline(node));
    if (!inlined) return assign(scope, step.result);
    const { arity, code } = inlined.body.routine;
    for (const parameter of code.variables.slice(0, arity)) arrive(inlined.local(parameter));
    for (const variable of inlined.ownership.liveness.liveBefore(0)) arrive(inlined.local(variable));
    const returned = new Label();
    this.copy(inlined, 0, code.steps.length, returned);
    this.nodes.push({ kind: "label", label: returned }, { kind: "returned", scope: inlined });
  }

  private scopeToInline(node: StepNode): Scope | undefined {
    const site = onlyCallee(node);
    if (!(site?.callee instanceof Closure)) return undefined;
    const { body } = site.callee;
    const { steps } = body.routine.code;
    const fits = body.arity === node.step.args.length - Number(!site.takesReceiver);
    if (!fits || node.scope.level >= INLINING.levels || this.nodes.length > INLINING.nodes) return undefined;
    let copies = 0;
    for (let scope: Scope | undefined = node.scope; scope; scope = scope.call?.scope)
      copies += Number(scope.body === body);
    // A loop outweighs its call, and has been optimised on its own.
    const ran = steps.filter((_, pc) => body.profile.has(pc, Note.RAN));
    if (ran.length > (INLINING.steps[copies] ?? 0) || ran.some((step) => isLoop(step) || step.handler >= 0))
      return undefined;
    const ownership = ownershipOf(body);
    return ownership ? new Scope(body, ownership, node) : undefined;
  }
}

function assign(scope: Scope, variable: Variable | undefined): void {
  if (!variable) return;
  const local = scope.local(variable);
  local.assignments++;
  local.isAssigned = true;
}

function arrive(local: Local): void {
  if (!local.arrives) local.assignments++;
  local.arrives = true;
}

/** From a loop's head it takes that loop. From elsewhere in a frame, it takes the outermost loop around, or else the rest. */
function endFrom(steps: readonly Step[], entry: number): number {
  if (isLoop(steps[entry])) return steps[entry].target;
  return steps.find((step, pc) => pc < entry && isLoop(step) && step.target > entry)?.target ?? steps.length;
}

/** Without `entry`, the whole function as it is called. Undefined if it is too large. */
export function cutRegion(body: Body, entry?: number): Region | undefined {
  const ownership = ownershipOf(body);
  if (!ownership) return undefined;
  const { steps } = body.routine.code;
  const root = new Scope(body, ownership);
  const cutter = new Cutter();
  const takesFrame = entry !== undefined;
  cutter.copy(
    root,
    entry ?? 0,
    takesFrame && body.routine.mode !== "generator" ? endFrom(steps, entry) : steps.length,
  );
  if (cutter.nodes.length > MAX_NODES) return undefined;
  // What the region never touches stays in the frame, if there is one.
  for (const variable of ownership.liveness.liveBefore(entry ?? 0))
    if (!takesFrame || root.locals.has(variable)) arrive(root.local(variable));
  return { root, entry: entry ?? 0, takesFrame, nodes: cutter.nodes, scopes: cutter.scopes };
}
