// Where a script names one of these, the plan has a loop in its place: see analysis/lowering/walks.ts.
import { native } from "../values/builtin.js";
import type { Callable } from "../values/callable.js";
import { share, shareAll } from "../values/container.js";
import { List } from "../values/list.js";
import { reserveItems, spend } from "../values/meter.js";
import { isTruthy } from "../values/types.js";
import type { Value } from "../values/value.js";
import type { Vm } from "../values/vm.js";
import { METERED } from "./support/options.js";
import { sortedByKeys } from "./support/sort.js";

function map({ items }: List, transform: Callable, vm: Vm): List {
  reserveItems(items.length);
  const results: Value[] = [];
  const list = new List(results);
  vm.holding(list, () => items.forEach((item) => results.push(callWith(vm, transform, item))));
  return list;
}

function callWith(vm: Vm, callee: Callable, ...args: Value[]): Value {
  spend(1);
  return vm.call(callee, args);
}

function filter({ items }: List, test: Callable, vm: Vm): List {
  const kept = items.filter((item) => isTruthy(callWith(vm, test, item)));
  reserveItems(kept.length);
  return new List(shareAll(kept));
}

function reduce({ items }: List, initial: Value, combine: Callable, vm: Vm): Value {
  return items.reduce((total, item) => callWith(vm, combine, total, item), share(initial));
}

/** The index of the first item for which the test's truth is `wanted`, or -1. */
function search({ items }: List, test: Callable, wanted: boolean, vm: Vm): number {
  return items.findIndex((item) => isTruthy(callWith(vm, test, item)) === wanted);
}

const sortByKeys = native(
  "sort_by(items: array, keys: array) -> array",
  "",
  (list, keys) => new List(sortedByKeys(list.items, keys.items)),
  METERED,
);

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
    { ...METERED, afterMapping: sortByKeys },
  ),
  native(
    "find(items: array, test: func) -> any",
    "The first item that passes the test, or 0.",
    (list, test, vm) => {
      const index = search(list, test, true, vm);
      return index < 0 ? 0 : share(list.at(index));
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
