import { fail } from "../syntax/errors.js";
import type { Builtin } from "../values/builtin.js";
import { Dict } from "../values/dict.js";
import { List } from "../values/list.js";
import { isFloat, isSmallInt, toDouble, type Float } from "../values/numbers.js";
import { Opaque } from "../values/opaque.js";
import { unitsAt } from "../values/text-layout.js";
import { typeName } from "../values/types.js";
import type { Value } from "../values/value.js";
import type { Vm } from "../values/vm.js";
import { END, Sequence } from "./sequence.js";

/** What `for` walks: items, sorted keys, characters, bytes, the ints below one, or a generator's values. */
export function iterable(source: Value): Value {
  if (source instanceof List || typeof source === "string" || isSmallInt(source)) return source;
  if (source instanceof Uint8Array || source instanceof Sequence) return source;
  if (source instanceof Dict) return new List(source.keys());
  const iterator = source instanceof Opaque ? source.iterate() : undefined;
  if (!iterator) fail("OPERATION_NOT_SUPPORTED", `Cannot iterate over ${typeName(source)}`);
  return new Sequence(() => {
    const step = iterator.next();
    return step.done ? END : step.value;
  }, [source]);
}

/** The end of `range(...args)`, or its array if the arguments need the builtin's own handling. */
export function rangeSource(vm: Vm, range: Builtin, args: Value[]): Value {
  const at = args.length === 1 ? 0 : 1;
  const given = args[at];
  // `max` and `floor` give floats, which are common as ends.
  const end = isFloat(given) ? Math.trunc(toDouble(given as Float)) + 0 : given;
  const isCountable = isSmallInt(end) && args.every((arg, i) => i === at || isSmallInt(arg)) && args[2] !== 0;
  return isCountable ? end : range.invoke(vm, args);
}

/** For any source but a generator. A string's places are offsets. */
export function itemAt(source: Value, place: number, stride: Value): Value {
  if (typeof source === "number")
    return ((stride as number) > 0 ? place < source : place > source) ? place : END;
  const { length } = source as List | string | Uint8Array;
  if (place >= length) return END;
  if (typeof source === "string") return source.slice(place, place + unitsAt(source, place));
  return source instanceof List ? source.at(place) : (source as Uint8Array)[place];
}

export function placeAfter(source: Value, place: number, stride: Value, item: Value): number {
  return (
    place +
    (typeof source === "number"
      ? (stride as number)
      : typeof source === "string"
        ? (item as string).length
        : 1)
  );
}
