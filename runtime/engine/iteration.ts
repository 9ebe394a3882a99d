import { fail } from "../syntax/errors.js";
import { Dict } from "../values/dict.js";
import { List } from "../values/list.js";
import { isSmallInt } from "../values/numbers.js";
import { Opaque } from "../values/opaque.js";
import { typeName } from "../values/types.js";
import type { Value } from "../values/value.js";

function* count(start: number, stop: number, step: number): Generator<Value> {
  for (let value = start; step > 0 ? value < stop : value > stop; value += step) yield value;
}

/** What `for` walks: items, sorted keys, characters, bytes, the ints below one, or a generator's values. */
export function iterate(source: Value): Iterator<Value> {
  if (source instanceof List) return source.items.values();
  if (source instanceof Dict) return source.keys().values();
  if (typeof source === "string" || source instanceof Uint8Array) return source[Symbol.iterator]();
  if (isSmallInt(source)) return count(0, source as number, 1);
  const iterator = source instanceof Opaque ? source.iterate() : undefined;
  return iterator ?? fail("OPERATION_NOT_SUPPORTED", `Cannot iterate over ${typeName(source)}`);
}

/** Walks `range(...args)` without making the array, unless the arguments need the builtin's own handling. */
export function iterateRange(args: Value[], callRange: () => Value): Iterator<Value> {
  const [start, stop, step = 1] = (args.length === 1 ? [0, ...args] : args) as number[];
  return args.every(isSmallInt) && step !== 0 ? count(start, stop, step) : iterate(callRange());
}
