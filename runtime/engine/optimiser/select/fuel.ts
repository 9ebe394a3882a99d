// Paying for calls and turns. V8 forgets all that it knows at a call that is ever made, however rarely, and a tight loop
// with one takes half as long again. So only the places where that costs little ask for the next slice of fuel.
import { Label, type Node, type StepNode } from "../region.js";
import type { Output } from "./output.js";

/** The loop's first step, if the node opens a loop that has none inside it. */
function headOfInnermost(nodes: readonly Node[], index: number): StepNode | undefined {
  const head = nodes[index + 1];
  let next = index + 1;
  while (nodes[next].kind !== "loop" && nodes[next].kind !== "end") next++;
  return head.kind === "step" && nodes[next].kind === "end" ? head : undefined;
}

/** Before the loop that the node opens. An innermost one gets a second around it, with a turn for each slice. */
export function openSlices(out: Output, index: number): void {
  const head = out.meter.counts && headOfInnermost(out.region.nodes, index);
  if (!head) return;
  out.begin(head);
  out.lines.push({ kind: "loop", label: (out.slices = new Label(true)) });
  out.leaveIfDue("prepay(meter,vm)");
}

export function closeSlices(out: Output): void {
  if (out.slices) out.lines.push({ kind: "end", label: out.slices });
  out.slices = undefined;
}

export function selectTick(out: Output): void {
  const { scope, step } = out.node;
  if (!out.meter.counts) return;
  // An inlined call has no loop, so all but the very end of the fuel can wait.
  if (scope.call) return out.line(`if(--meter.ticks<meter.overdraft)${out.placed("meter.refill()")};`);
  if (out.slices) {
    out.jump(out.slices, "meter.ticks<=0");
    return out.line("meter.ticks--;");
  }
  out.leaveIfDue(`tick(meter,vm,${step.target < 0})`);
}
