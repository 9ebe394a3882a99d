// Chooses the JavaScript for each step, from the types of its arguments and what it has been seen to do.
import { Op } from "../../../analysis/plan.js";
import type { Builtin } from "../../../values/builtin.js";
import { Case } from "../../../values/variant.js";
import type { Operand } from "../operand.js";
import { onlyCallee, type Label, type StepNode } from "../region.js";
import { selectBuiltin } from "./builtins.js";
import { selectCall, selectInlinedReturn } from "./calls.js";
import {
  cellOf,
  produceFound,
  selectLoad,
  selectNewCell,
  selectOwn,
  selectPublish,
  selectSave,
  valueOrUnset,
} from "./cells.js";
import { boxed, hasProperty, narrowedArgument, produce, truth, whole } from "./convert.js";
import { selectTick } from "./fuel.js";
import { selectArray, selectClosure, selectIntrinsic, selectRecord, selectVariant } from "./literals.js";
import { selectIterate, selectNext, selectRange } from "./loops.js";
import { displayed, selectOperator } from "./operators.js";
import type { Output } from "./output.js";
import { expose, kept } from "./ownership.js";
import { selectGet, selectPut, selectReach } from "./parts.js";

function isOfSort(out: Output, sort: string): Operand {
  const { cell } = out.node.step;
  if (cell) return out.compute("bool", `${cellOf(out)}!==${out.read(cell.local!).code}`);
  const form = out.argument(0).made?.form;
  if (sort === "failure" && form instanceof Case && form.succeeded !== undefined)
    return out.literal(!form.succeeded);
  const { type, code } =
    sort === "failure" || sort === "function" ? whole(out, out.argument(0)) : narrowedArgument(out, 0);
  if (sort === "function") return out.compute("bool", `${code} instanceof Callable`);
  if (sort === "failure") {
    const succeeded = out.compute(
      "any",
      `${hasProperty({ type: "any", code }, "isVariant", "true")}?${code}.kind.succeeded:undefined`,
    ).code;
    return out.compute(
      "bool",
      `${succeeded}!==true&&(${succeeded}===false||${out.placed(`isFailure(${code})`)})`,
    );
  }
  if (type !== "any") return out.literal(type === (sort === "array" ? "list" : "int"));
  return out.compute(
    "bool",
    sort === "array" ? hasProperty({ type, code }, "isList", "true") : `typeof ${code}==="number"`,
  );
}

function matches(out: Output): Operand {
  const { name, index: size } = out.node.step;
  const value = whole(out, narrowedArgument(out, 0));
  const [{ code }, tag] = [value, out.constant(name)];
  const isSpelt = size < 0 ? `${code}===${tag}` : "false";
  if (value.type !== "any") return out.compute("bool", isSpelt);
  const hasTag = `${code}.kind.${name.includes("::") ? "qualifiedName" : "name"}===${tag}`;
  return out.compute(
    "bool",
    `${hasProperty(value, "isVariant", "true")}?${hasTag}${size > 0 ? `&&${code}.kind.size>=${size}` : ""}:${isSpelt}`,
  );
}

function selectReturn(out: Output): void {
  const { scope, target } = out.node;
  if (!scope.call)
    return out.line(
      `return ${scope.body.routine.mode === "generator" ? "endGenerator(f)" : boxed(out, kept(out, 0))};`,
    );
  selectInlinedReturn(out, scope.call);
  out.jump(target as Label);
}

/** A generator keeps its variables in its frame between values. */
function selectYield(out: Output): void {
  const { scope, pc } = out.node;
  expose(out);
  const value = kept(out, 0);
  for (const { slot, operand } of out.spills(scope, pc, false))
    out.line(`f.slots[${slot}]=${boxed(out, operand)};`);
  out.line(`f.pc=${pc + 1};f.isAsked=false;return ${boxed(out, value)};`);
}

function selectAwait(out: Output): void {
  expose(out);
  produce(out, out.called(out.placed(`caller.await(${boxed(out, kept(out, 0))})`)), true);
}

function selectCheck(out: Output): void {
  const value = out.argument(0);
  produceFound(out, value.type === "any" ? valueOrUnset(out, value.code) : value);
}

export function selectStep(out: Output, node: StepNode): void {
  const { step, scope, target } = node;
  switch (step.op) {
    case Op.Move:
      return produce(out, kept(out, 0));
    case Op.Check:
      return selectCheck(out);
    case Op.IsSet:
      return produce(
        out,
        out.compute("bool", `${step.cell ? `${cellOf(out)}.read()` : out.argument(0).code}!==undefined`),
      );
    case Op.NewCell:
      return selectNewCell(out);
    case Op.Capture:
      return produce(out, out.compute("any", `${scope.closure?.code}.cells[${step.index}]`));
    case Op.Load:
      return selectLoad(out);
    case Op.Save:
      return selectSave(out);
    case Op.Publish:
      return selectPublish(out);
    case Op.Arithmetic:
    case Op.Compare:
    case Op.Negate:
    case Op.Not:
      return onlyCallee(node) ? selectCall(out) : selectOperator(out);
    case Op.Display:
      return produce(out, displayed(out, narrowedArgument(out, 0)));
    case Op.Get:
      return selectGet(out);
    case Op.Own:
      return selectOwn(out);
    case Op.Reach:
      return selectReach(out);
    case Op.Put:
      return selectPut(out);
    case Op.Array:
      return selectArray(out);
    case Op.Record:
      return selectRecord(out);
    case Op.Variant:
      return selectVariant(out);
    case Op.Closure:
      return selectClosure(out);
    case Op.Builtin:
      return selectBuiltin(out, step.detail as Builtin, 0, false);
    case Op.Intrinsic:
      return selectIntrinsic(out);
    case Op.Is:
      return produce(out, isOfSort(out, step.name));
    case Op.Matches:
      return produce(out, matches(out));
    case Op.Call:
      return selectCall(out);
    case Op.Await:
      return selectAwait(out);
    case Op.Yield:
      return selectYield(out);
    case Op.Return:
      return selectReturn(out);
    case Op.Jump:
      return out.jump(target as Label);
    case Op.JumpIf:
    case Op.JumpUnless: {
      const holds = truth(out, narrowedArgument(out, 0), out.argumentKinds(0));
      const fails = holds === "true" ? "false" : holds === "false" ? "true" : `!(${holds})`;
      return out.jump(target as Label, step.op === Op.JumpIf ? holds : fails);
    }
    case Op.Tick:
      return selectTick(out);
    case Op.Iterate:
      return selectIterate(out);
    case Op.Range:
      return selectRange(out);
    case Op.Next:
      return selectNext(out);
    case Op.Import:
    case Op.Catch:
      return out.line(out.before(true));
  }
}
