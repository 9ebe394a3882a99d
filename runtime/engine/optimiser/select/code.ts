// The third pass: gives a region's lines of JavaScript, with the ways in and out of it.
import { NESTED_CALLS } from "../../call-stack.js";
import type { Operand } from "../operand.js";
import { IDLING, PRIMING_DEPTH } from "../priming.js";
import { Label, type Region } from "../region.js";
import { assign } from "./convert.js";
import { closeSlices, openSlices } from "./fuel.js";
import type { Output } from "./output.js";
import { unpin } from "./ownership.js";
import { selectStep } from "./steps.js";

/** The variables that nested calls may have between them. Each takes up to 16 bytes of JavaScript's stack. */
const NESTED_VARIABLES = 24_000;

/** Leaves the call or the frame to the interpreter. */
function refusal(region: Region): string {
  if (region.takesFrame) return "return refuseFrame(f);";
  return `return refuseCall(${["(p=-1,f)", "d", ...parameterNames(region)].join()});`;
}

/** Puts the check before the line of that index. */
function guardStack({ variables, lines, region }: Output, at: number): void {
  const calls = Math.ceil(NESTED_VARIABLES / variables.size);
  if (calls < NESTED_CALLS) lines.splice(at, 0, `if(stack.holdsNoMore(d,${calls}))${refusal(region)}`);
}

function guardDepth(out: Output): void {
  const deepest = Math.max(...out.region.scopes.map(({ level }) => level));
  const fits = new Label();
  out.jump(fits, `d${deepest > 0 ? `+${deepest}` : ""}<=stack.ceiling`);
  out.line(`if(d!==${PRIMING_DEPTH})${refusal(out.region)}${IDLING}`);
  out.jump(out.sharedExit);
  out.lines.push({ kind: "label", label: fits });
}

/** Takes in the variables that have a value at the region's entry. */
function selectEntry(out: Output): void {
  const { root, entry, takesFrame } = out.region;
  const { arity, code } = root.body.routine;
  const refuse = refusal(out.region);
  root.closure = { type: "any", code: takesFrame ? "f.closure" : "f" };
  out.begin({ kind: "step", scope: root, pc: entry, step: code.steps[entry], target: undefined });
  for (const local of root.locals.values()) {
    const { id, slot } = local.variable;
    if (!local.arrives) continue;
    const mayBeUnset = id >= arity;
    const value: Operand = takesFrame
      ? out.compute("any", `f.slots[${slot}]`)
      : { type: "any", code: mayBeUnset ? "undefined" : `a${id}` };
    assign(out, local, { ...value, mayBeUnset }, () => refuse);
  }
}

export function parameterNames({ root, takesFrame }: Region): string[] {
  return Array.from({ length: takesFrame ? 0 : root.body.arity }, (_, i) => `a${i}`);
}

/** What was known of the values of variables that are assigned in several places does not hold where paths meet. */
function forgetParts({ region }: Output): void {
  for (const { locals } of region.scopes)
    for (const local of locals.values())
      if (local.type && local.operand?.made) local.operand = { ...local.operand, made: undefined };
}

export function selectCode(out: Output): Output {
  const { root, entry, takesFrame, nodes } = out.region;
  const isLoop = takesFrame && nodes[0].kind === "loop";
  guardDepth(out);
  const start = out.lines.length;
  selectEntry(out);
  if (isLoop) out.line(`${out.variable("turns")}=turnsAtOnce();`);
  for (const [index, node] of nodes.entries()) {
    if (node.kind === "step") {
      out.begin(node);
      // Less and less often, a loop's code is left and entered again: V8 compiles a function better than a running loop.
      if (isLoop && node.scope === root && node.pc === entry)
        out.leaveShared(root, entry, { isPlanned: true, comesBack: true }, "--turns<0");
      selectStep(out, node);
    } else if (node.kind === "leave") {
      out.leaveShared(node.scope, node.pc, { isPlanned: node.isEnd });
    } else if (node.kind === "returned") {
      unpin(out, node.scope.pinned);
    } else {
      forgetParts(out);
      if (node.kind === "loop") openSlices(out, index);
      out.lines.push(node);
      if (node.kind === "end") closeSlices(out);
    }
  }
  out.placeSharedExit();
  guardStack(out, start);
  return out;
}

/** The body of the `catch` around the region's code. A script's `try` costs nothing until there is an error. */
export function selectCatch(out: Output): string[] {
  const { root } = out.region;
  const { steps } = root.body.routine.code;
  const handlers = new Set(
    out.exits.places.map(([{ pc }]) => steps[pc].handler).filter((handler) => handler >= 0),
  );
  const lines = Array.from(handlers, (handler) => {
    const spills = out.spills(root, handler, true);
    out.exits.handlers.set(handler, spills);
    return `if(handlerAt(p)===${handler})return fail(${["e", "p", "f", "d", ...out.codesOf(spills)].join()});`;
  });
  return [...lines, "return fail(e,p,f,d);"];
}
