import { Op } from "../../../analysis/plan.js";
import { Builtin } from "../../../values/builtin.js";
import { Callable } from "../../../values/callable.js";
import { propertyName, Shape } from "../../../values/shape.js";
import { answersOpposite, MethodCache } from "../../dispatch.js";
import { Closure } from "../../functions.js";
import type { CallSite } from "../../interpreter/calls.js";
import { Kind } from "../../profile.js";
import { ownershipOf } from "../../tiers.js";
import type { Operand } from "../operand.js";
import { onlyCallee, type Scope, type StepNode } from "../region.js";
import { selectBuiltin } from "./builtins.js";
import { assign, boxed, convert, declare, hasProperty, narrowed, produce, truth, whole } from "./convert.js";
import { boxedArray } from "./literals.js";
import { all, type Output } from "./output.js";
import { kept, lend, unpin } from "./ownership.js";

/** Guards that the step calls what it did before, and gives that. */
function expectCallee(out: Output, { callee, key, revision }: CallSite): Operand {
  const { op } = out.node.step;
  const first = out.argument(0);
  if (key === "array" || key === "string") {
    convert(out, first, key === "array" ? "list" : "string");
  } else if (key === "dict") {
    const { code } = whole(out, first);
    out.guard(`${code} instanceof Dict&&!${code}.has(${out.constant(out.node.step.name)})`);
  } else if (key instanceof Shape) {
    const hasShape = first.made?.form !== key && hasProperty(whole(out, first), "shape", out.constant(key));
    out.guard(all(hasShape, `${out.constant(key.type)}.revision===${revision}`));
    if (op === Op.Compare && out.argument(1).type === "any") out.guard(`${out.argument(1).code}!==null`);
  } else if (callee instanceof Closure && !key) {
    if (first.constant instanceof Closure && first.constant.body === callee.body) return first;
    out.guard(first.type === "any" ? hasProperty(first, "body", out.constant(callee.body)) : "false");
    return first;
  } else if (first.constant !== callee) {
    out.guard(`${boxed(out, first)}===${out.constant(key ?? callee)}`);
  }
  return out.literal(callee);
}

function argumentsFrom(out: Output, first: number): Operand[] {
  return out.node.step.args.slice(first).map((variable) => out.read(variable));
}

/** What a comparison makes of its method's result. */
function answer(out: Output, call: StepNode, result: Operand): Operand {
  if (call.step.op !== Op.Compare) return result;
  const isOpposite = answersOpposite(call.step, onlyCallee(call)?.callee);
  return out.compute("bool", isOpposite ? `!(${truth(out, result)})` : truth(out, result));
}

function finishCall(out: Output, code: string, pinned: readonly string[]): void {
  const result = out.called(out.placed(code));
  unpin(out, pinned);
  produce(out, answer(out, out.node, result), true);
}

function enter(out: Output, scope: Scope, closure: Operand, args: readonly Operand[], first: number): void {
  const { body, ownership } = scope;
  scope.closure = closure;
  for (const local of scope.locals.values()) {
    const { id } = local.variable;
    if (!local.arrives) continue;
    if (id >= args.length) {
      out.line(`${declare(out, local, { type: "any", mayBeUnset: true }).code}=undefined;`);
    } else if (local.isAssigned) {
      assign(out, local, args[id]);
    } else {
      // A parameter that keeps its value can be the caller's own variable.
      const value = narrowed(out, args[id], body.profile.arrivals[id]);
      local.type = undefined;
      if (value.code === args[id].code) local.operand = value;
      else assign(out, local, value);
    }
  }
  scope.pinned = lend(out, args, first, (i) => ownership.onlyReads[i]);
}

export function selectInlinedReturn(out: Output, call: StepNode): void {
  const value = kept(out, 0);
  const { result } = call.step;
  const { profile } = call.scope.body;
  const local = result && call.scope.local(result);
  const given = answer(out, call, value);
  if (local) assign(out, local, local.type ? given : narrowed(out, given, profile.resultKinds(call.pc)));
}

function callNative(out: Output, callee: Callable, args: readonly Operand[], first: number): void {
  if (
    callee instanceof Builtin &&
    callee.isSimple &&
    out.node.scope.body.unit.linker.builtin(callee.name) === callee
  )
    return selectBuiltin(out, callee, first, true);
  const name = out.constant(callee);
  out.line(`if(vm.isSafePointDue)${out.before(true)}`);
  const pinned = lend(out, args, first, () => true);
  const general = `caller.call(${out.depth},${name},${boxedArray(out, args)})`;
  if (!callee.code || callee.arity !== args.length) return finishCall(out, general, pinned);
  const direct = `${name}.code(${[`${out.depth}+1`, ...args.map((arg) => boxed(out, arg))].join()})`;
  finishCall(out, out.meter.maxBytes < Infinity ? `vm.showsFrames?${general}:${direct}` : direct, pinned);
}

/** The first two thirds of a conditional, for a callee that turns out to be a plain function of these arguments. */
function directWay(out: Output, callee: string, args: readonly string[]): string {
  const call = `${callee}.body.code(${[callee, `${out.depth}+1`, ...args].join()})`;
  return `${callee} instanceof Closure&&${callee}.body.arity===${args.length}?${call}`;
}

function callAnything(out: Output): void {
  const { step, scope } = out.node;
  const isMethod = step.name !== "";
  const args = argumentsFrom(out, isMethod ? 0 : 1);
  out.line(`if(vm.isSafePointDue)${out.before(true)}`);
  const pinned = lend(out, args, isMethod ? 0 : 1, () => false);
  const codes = args.map((arg) => whole(out, arg).code);
  const unit = out.constant(scope.body.unit);
  const callee = isMethod
    ? out.compute(
        "any",
        `${out.constant(new MethodCache(step.name))}.find(${codes[0]}===null?undefined:(${codes[0]}).shape)`,
      ).code
    : whole(out, out.argument(0)).code;
  const general = isMethod
    ? `caller.callMethod(${out.depth},${unit},${out.constant(step.name)},[${codes.join()}])`
    : `caller.call(${out.depth},${callee},[${codes.join()}])`;
  const ways = [directWay(out, callee, codes), general];
  if (isMethod && out.argumentKinds(0) & Kind.RECORD) {
    const property = out.constant(propertyName(step.name, false));
    const field = out.compute("any", `${codes[0]}===null?undefined:(${codes[0]})[${property}]`).code;
    ways.unshift(directWay(out, field, codes), directWay(out, field, codes.slice(1)));
  }
  finishCall(out, ways.join(":"), pinned);
}

/** For a call, or an operator that has always been one struct's method. */
export function selectCall(out: Output): void {
  const site = onlyCallee(out.node);
  if (!site || !(site.callee instanceof Callable)) return callAnything(out);
  const { callee } = site;
  const first = site.takesReceiver ? 0 : 1;
  const args = argumentsFrom(out, first);
  const closure = expectCallee(out, site);
  if (out.node.inlined) return enter(out, out.node.inlined, closure, args, first);
  if (!(callee instanceof Closure)) return callNative(out, callee, args, first);
  const isDirect = callee.body.arity === args.length;
  const onlyReads = isDirect ? ownershipOf(callee.body)?.onlyReads : undefined;
  const pinned = lend(out, args, first, (i) => !!onlyReads?.[i]);
  const direct = (): string =>
    `${out.constant(callee.body)}.code(${[closure.code, `${out.depth}+1`, ...args.map((arg) => boxed(out, arg))].join()})`;
  finishCall(
    out,
    isDirect ? direct() : `caller.call(${out.depth},${closure.code},${boxedArray(out, args)})`,
    pinned,
  );
}
