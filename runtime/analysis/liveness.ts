// Where each variable's value may yet be read.
import { strain } from "../values/meter.js";
import { countBelow } from "../values/sorting.js";
import { fallsThrough, jumpOf, type Code, type Step, type Variable } from "./plan.js";

/** Real functions stay far below this many visits to a block. One that does not is left as it is. */
const MAX_WORK = 2_000_000;

/** A run of steps that is entered at its start alone. */
class Block {
  end = 0;
  readonly predecessors: Block[] = [];
  /** The blocks in which an error leads here. */
  readonly guarded: Block[] = [];
  /** Those that are live somewhere in it. */
  readonly variables: Variable[] = [];
  /** The last variable that was found to be live at its start. */
  entered: Variable | undefined = undefined;

  constructor(readonly start: number) {}
}

export function readsOf({ args, cell }: Step): readonly Variable[] {
  return cell?.local ? [...args, cell.local] : args;
}

/** For each step, its block. */
function blocksOf(steps: readonly Step[]): Block[] {
  const starts = new Set([0]);
  steps.forEach((step, pc) => {
    if (jumpOf(step) >= 0) starts.add(step.target).add(pc + 1);
    if (!fallsThrough(step)) starts.add(pc + 1);
    if (step.handler >= 0) starts.add(step.handler);
    if (pc > 0 && step.handler !== steps[pc - 1].handler) starts.add(pc);
  });
  const blocks: Block[] = [];
  steps.forEach((_, pc) => ((blocks[pc] = starts.has(pc) ? new Block(pc) : blocks[pc - 1]).end = pc + 1));
  for (let pc = 0; pc < steps.length; pc = blocks[pc].end) {
    const block = blocks[pc];
    const last = steps[block.end - 1];
    if (fallsThrough(last)) blocks[block.end].predecessors.push(block);
    if (jumpOf(last) >= 0) blocks[last.target].predecessors.push(block);
    if (last.handler >= 0) blocks[last.handler].guarded.push(block);
  }
  return blocks;
}

export class Liveness {
  /** For each variable, the steps that assign it. */
  readonly assignments: number[][];
  /** For each variable, pairs of the first and last step of a stretch before which it is live. */
  private readonly stretches: number[][];
  private readonly blocks: Block[];
  private readonly lists: Record<number, readonly Variable[]> = {};
  private work = 0;

  private constructor(private readonly code: Code) {
    this.blocks = blocksOf(code.steps);
    this.assignments = code.variables.map(() => []);
    this.stretches = code.variables.map(() => []);
    code.steps.forEach(({ result }, pc) => result && this.assignments[result.id].push(pc));
  }

  /** `alsoReads` adds to what a step reads. Undefined for code that would take too long. */
  static of(code: Code, alsoReads: (pc: number) => readonly Variable[] = () => []): Liveness | undefined {
    const liveness = new Liveness(code);
    const reads: number[][] = code.variables.map(() => []);
    code.steps.forEach((step, pc) => {
      for (const { id } of readsOf(step)) if (id >= 0) reads[id].push(pc);
      for (const { id } of alsoReads(pc)) reads[id].push(pc);
    });
    for (const variable of code.variables) {
      liveness.follow(variable, reads[variable.id]);
      if (liveness.work > MAX_WORK) return undefined;
    }
    return liveness;
  }

  isLiveBefore({ id }: Variable, pc: number): boolean {
    const stretches = this.stretches[id];
    for (let i = 0; i < stretches.length; i += 2)
      if (pc >= stretches[i] && pc <= stretches[i + 1]) return true;
    return false;
  }

  /** Whether the value that it has while the step runs may be read afterwards, if only by a handler. */
  isLiveAcross(variable: Variable, pc: number): boolean {
    const step = this.code.steps[pc];
    if (step.handler >= 0 && this.isLiveBefore(variable, step.handler)) return true;
    if (jumpOf(step) >= 0 && this.isLiveBefore(variable, step.target)) return true;
    return variable !== step.result && fallsThrough(step) && this.isLiveBefore(variable, pc + 1);
  }

  liveBefore(pc: number): readonly Variable[] {
    return (this.lists[pc] ??= this.blocks[pc].variables.filter((variable) =>
      this.isLiveBefore(variable, pc),
    ));
  }

  forEachLiveStep({ id }: Variable, visit: (pc: number) => void): void {
    const stretches = this.stretches[id];
    for (let i = 0; i < stretches.length; i += 2)
      for (let pc = stretches[i]; pc <= stretches[i + 1]; pc++) visit(pc);
  }

  /** Walks back from each read to the assignments that can reach it. */
  private follow(variable: Variable, reads: readonly number[]): void {
    const assignments = this.assignments[variable.id];
    const found: [number, number][] = [];
    const entered: Block[] = [];
    const mark = (block: Block, last: number, assignedAt: number): void => {
      if (block.variables.at(-1) !== variable) block.variables.push(variable);
      found.push([Math.max(block.start, assignedAt + 1), last]);
      if (assignedAt >= block.start || block.entered === variable) return;
      block.entered = variable;
      entered.push(block);
    };
    const lastAssignment = (before: number): number => assignments[countBelow(assignments, before) - 1] ?? -1;
    for (const pc of reads) mark(this.blocks[pc], pc, lastAssignment(pc));
    for (const { predecessors, guarded } of entered) {
      for (const block of predecessors) mark(block, block.end - 1, lastAssignment(block.end));
      for (const block of guarded) mark(block, block.end - 1, -1);
    }
    this.work += found.length;
    strain(found.length * 64);
    const stretches = this.stretches[variable.id];
    for (const [first, last] of found.sort((a, b) => a[0] - b[0])) {
      const end = stretches.length - 1;
      if (first > last) continue;
      if (end > 0 && first <= stretches[end] + 1) stretches[end] = Math.max(stretches[end], last);
      else stretches.push(first, last);
    }
  }
}
