// Everything that generated code names, besides its constants. It uses none of JavaScript's globals.
import { Op, type Step } from "../../analysis/plan.js";
import { Callable } from "../../values/callable.js";
import { own, pin, unpin } from "../../values/container.js";
import { Dict, INT_KEYS, TEXT_KEYS } from "../../values/dict.js";
import { display } from "../../values/display.js";
import { equals } from "../../values/equality.js";
import { List, NO_FLOATS, NO_ITEMS } from "../../values/list.js";
import { float, isSmallInt, toDouble } from "../../values/numbers.js";
import { arithmetic, compare, negate } from "../../values/operators.js";
import { Struct } from "../../values/struct.js";
import { mayBeRemembered } from "../../values/text-layout.js";
import { characterCount, compareText, isPlainText, noteLongConcat } from "../../values/text.js";
import { isTruthy } from "../../values/types.js";
import type { Value } from "../../values/value.js";
import { Variant } from "../../values/variant.js";
import type { Caller } from "../caller.js";
import { Cell } from "../cell.js";
import { answersOpposite, findOperator, plainOperator } from "../dispatch.js";
import { Closure, NO_CELLS } from "../functions.js";
import { endGenerator } from "../generator.js";
import { putField } from "../growth.js";
import { itemAt, iterable, placeAfter, rangeSource } from "../iteration.js";
import { isFailure } from "../parts.js";
import { END, Sequence } from "../sequence.js";
import { apart } from "../apart.js";
import { boxLong, highWord, lowWord, remainderOfLong } from "./longs.js";
import { prepay, tick } from "./ticks.js";

/** An operator's step for any operands, a struct that overloads it included. */
function operate(caller: Caller, depth: number, step: Step, left: Value, right: Value): Value | undefined {
  const callee = left instanceof Struct ? findOperator(step, left, right)?.callee : undefined;
  if (!callee) return plainOperator(step, left, right);
  const args = step.args.length === 1 ? [left] : [left, right];
  args.forEach(pin);
  const result = caller.call(depth, callee, args);
  if (result === undefined) return undefined;
  args.forEach(unpin);
  return step.op === Op.Compare ? isTruthy(result) !== answersOpposite(step, callee) : result;
}

const JOINS_AT_ONCE = 16;
const noteJoins = apart(noteLongConcat);
let joins = 0;
let joinedLength = 0;

/** Text is mostly built by many short appends, which are paid for in batches. */
function noteJoin(left: string, right: string, joined: string): void {
  const count = right.length > 32 || joined.length > 2 ** 20 || mayBeRemembered(left) ? 1 : JOINS_AT_ONCE;
  const length = (joinedLength += joined.length);
  if (++joins < count) return;
  joins = joinedLength = 0;
  noteJoins(left, right, joined, count, length);
}

export const support: Record<string, unknown> = {
  ...{ Callable, Cell, Closure, Dict, List, Sequence, Uint8Array, Variant },
  ...{ END, INT_KEYS, NO_CELLS, NO_FLOATS, NO_ITEMS, TEXT_KEYS },
  ...{ arithmetic, compare, display, equals, isFailure, isTruthy, negate, operate, own, putField },
  ...{ prepay, tick },
  ...{ characterCount, compareText, isPlainText, noteJoin },
  ...{ endGenerator, itemAt, iterable, placeAfter, rangeSource },
  ...{ boxLong, float, highWord, lowWord, remainderOfLong, toDouble },
  ...{
    abs: Math.abs,
    ceil: Math.ceil,
    floor: Math.floor,
    imul: Math.imul,
    sqrt: Math.sqrt,
    trunc: Math.trunc,
  },
  isInt53: isSmallInt,
};
