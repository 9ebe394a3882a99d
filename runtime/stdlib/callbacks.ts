// A callback may assign to the variable that holds the array, so each walk pins it.
import { native } from "../values/builtin.js";
import type { Callable } from "../values/callable.js";
import { pin, share, unpin } from "../values/container.js";
import { List } from "../values/list.js";
import { reserveItems } from "../values/meter.js";
import { isTruthy } from "../values/types.js";
import type { Value } from "../values/value.js";
import type { Vm } from "../values/vm.js";
import { METERED } from "./support/options.js";
import { sortedByKeys } from "./support/sort.js";

function map(list: List, transform: Callable, vm: Vm): List {
  const { items } = list;
  const call = vm.callback(transform, 1);
  reserveItems(items.length);
  const result = new List([]);
  pin(list);
  vm.holding(result, () => {
    for (let i = 0; i < items.length; i++) result.items.push(call(items[i]));
  });
  unpin(list);
  return result;
}

function filter(list: List, test: Callable, vm: Vm): List {
  const { items } = list;
  const call = vm.callback(test, 1);
  const kept: Value[] = [];
  pin(list);
  for (let i = 0; i < items.length; i++) if (isTruthy(call(items[i]))) kept.push(share(items[i]));
  unpin(list);
  reserveItems(kept.length);
  return new List(kept);
}

function reduce(list: List, initial: Value, combine: Callable, vm: Vm): Value {
  const { items } = list;
  const call = vm.callback(combine, 2);
  let total = share(initial);
  pin(list);
  for (let i = 0; i < items.length; i++) total = call(total, items[i]);
  unpin(list);
  return total;
}

/** The index of the first item for which the test's truth is `wanted`, or -1. */
function search(list: List, test: Callable, wanted: boolean, vm: Vm): number {
  const { items } = list;
  const call = vm.callback(test, 1);
  let index = 0;
  pin(list);
  while (index < items.length && isTruthy(call(items[index])) !== wanted) index++;
  unpin(list);
  return index < items.length ? index : -1;
}

export const callbacks = [
  native(
    "map(items: array, transform: func) -> array",
    "What the function returns for each item.",
    map,
    METERED,
  ),
  native("filter(items: array, test: func) -> array", "The items that pass the test.", filter, METERED),
  native(
    "reduce(items: array, initial: any, combine: func) -> any",
    "Calls `combine(total, item)` for each item, and gives the last total.",
    reduce,
    METERED,
  ),
  native(
    "sort_by(items: array, key: func) -> array",
    "The items in the rising order of their keys: numbers, strings, bools or arrays of them, with null last. Equal keys keep their order.",
    (list, key, vm) => new List(sortedByKeys(list.items, map(list, key, vm).items)),
    METERED,
  ),
  native(
    "find(items: array, test: func) -> any",
    "The first item that passes the test, or 0.",
    (list, test, vm) => {
      const index = search(list, test, true, vm);
      return index < 0 ? 0 : share(list.items[index]);
    },
    METERED,
  ),
  native(
    "any(items: array, test: func) -> bool",
    "Whether some item passes the test.",
    (list, test, vm) => search(list, test, true, vm) >= 0,
    METERED,
  ),
  native(
    "all(items: array, test: func) -> bool",
    "Whether every item passes the test.",
    (list, test, vm) => search(list, test, false, vm) < 0,
    METERED,
  ),
];
