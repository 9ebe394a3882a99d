// Where a script names one of these, the plan has a loop in its place: see analysis/lowering/walks.ts.
import { native } from "../values/builtin.js";
import type { Callable } from "../values/callable.js";
import { calling } from "../values/calling-builtin.js";
import { share, shareEach } from "../values/container.js";
import { List } from "../values/list.js";
import { reserveItems, spend } from "../values/meter.js";
import { isTruthy } from "../values/types.js";
import { resultOf, type Work } from "../values/unfinished.js";
import type { Value } from "../values/value.js";
import type { Vm } from "../values/vm.js";
import { METERED } from "./support/options.js";
import { sortedByKeys } from "./support/sort.js";

function callWith(vm: Vm, callee: Callable, ...args: Value[]): Work {
  spend(1);
  return resultOf(vm.attempt(callee, args));
}

function map({ items }: List, transform: Callable, vm: Vm): Work {
  reserveItems(items.length);
  const results: Value[] = [];
  function* work(): Work {
    for (const item of items) results.push(yield* callWith(vm, transform, item));
    return new List(results);
  }
  return vm.rooted(results, work());
}

function* filter({ items }: List, test: Callable, vm: Vm): Work {
  const kept: Value[] = [];
  for (const item of items) if (isTruthy(yield* callWith(vm, test, item))) kept.push(item);
  reserveItems(kept.length);
  return new List(shareEach(kept));
}

function* reduce({ items }: List, initial: Value, combine: Callable, vm: Vm): Work {
  let total = initial;
  for (const item of items) total = yield* callWith(vm, combine, total, item);
  return total;
}

/** The first item for which the test's truth is `wanted`. */
function* search({ items }: List, test: Callable, wanted: boolean, vm: Vm): Work<Value | undefined> {
  for (const item of items) if (isTruthy(yield* callWith(vm, test, item)) === wanted) return item;
  return undefined;
}

const sortByKeys = native(
  "sort_by(items: array, keys: array) -> array",
  "",
  (list, keys) => new List(sortedByKeys(list.items, keys.items)),
  METERED,
);

export const callbacks = [
  calling(
    "map(items: array, transform: func) -> array",
    "What the function returns for each item.",
    map,
    METERED,
  ),
  calling("filter(items: array, test: func) -> array", "The items that pass the test.", filter, METERED),
  calling(
    "reduce(items: array, initial: any, combine: func) -> any",
    "Calls `combine(total, item)` for each item, and gives the last total.",
    reduce,
    METERED,
  ),
  calling(
    "sort_by(items: array, key: func) -> array",
    "The items in the rising order of their keys: numbers, strings, bools or arrays of them, with null last. Equal keys keep their order.",
    function* (list, key, vm) {
      const keys = (yield* map(list, key, vm)) as List;
      return new List(sortedByKeys(list.items, keys.items));
    },
    { ...METERED, afterMapping: sortByKeys },
  ),
  calling(
    "find(items: array, test: func) -> any",
    "The first item that passes the test, or 0.",
    function* (list, test, vm) {
      const item = yield* search(list, test, true, vm);
      return item === undefined ? 0 : share(item);
    },
    METERED,
  ),
  calling(
    "any(items: array, test: func) -> bool",
    "Whether some item passes the test.",
    function* (list, test, vm) {
      return (yield* search(list, test, true, vm)) !== undefined;
    },
    METERED,
  ),
  calling(
    "all(items: array, test: func) -> bool",
    "Whether every item passes the test.",
    function* (list, test, vm) {
      return (yield* search(list, test, false, vm)) === undefined;
    },
    METERED,
  ),
];
