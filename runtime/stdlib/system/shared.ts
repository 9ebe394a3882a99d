import { fail } from "../../syntax/errors.js";
import { native, waiting, type Builtin } from "../../values/builtin.js";
import { share } from "../../values/container.js";
import { Dict, ENTRY_ITEMS } from "../../values/dict.js";
import { reserveItems } from "../../values/meter.js";
import { int, isInt, type Int } from "../../values/numbers.js";
import type { Value, Visit } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import type { Waits } from "./waits.js";

/** This many reads with no write between them is a loop that waits for another task. */
const POLLING_READS = 1000;

function sharedStore(): { entries: Dict; reads: number; trace(visit: Visit): void } {
  const entries = new Dict();
  return { entries, reads: 0, trace: (visit) => visit(entries) };
}

function* forReading(vm: Vm): Waits<Dict> {
  const store = vm.state(sharedStore);
  if (++store.reads % POLLING_READS === 0) yield vm.tasks.after(0);
  return store.entries;
}

function forWriting(vm: Vm): Dict {
  const store = vm.state(sharedStore);
  store.reads = 0;
  return store.entries;
}

function sharedValue(entries: Dict, builtin: string, key: string): Value {
  const value = entries.get(key);
  return value === undefined ? fail("KEY_NOT_FOUND", `${builtin} key '${key}' not found`) : value;
}

export const sharedBuiltins: readonly Builtin[] = [
  native(
    "shared_set(key: string, value: any) -> bool",
    "Stores a value where every task of this runtime can read it.",
    (key, value, vm) => {
      reserveItems(ENTRY_ITEMS);
      forWriting(vm).set(key, share(value));
      return true;
    },
    { constantTime: true },
  ),
  waiting(
    "shared_get(key: string) -> any",
    "A shared value. A missing key is an error.",
    function* (key, vm) {
      return sharedValue(yield* forReading(vm), "shared_get", key);
    },
    { constantTime: true },
  ),
  waiting("shared_has(key: string) -> bool", "Whether a shared value has this key.", function* (key, vm) {
    return (yield* forReading(vm)).has(key);
  }),
  native(
    "shared_delete(key: string) -> bool",
    "Removes a shared value, and says whether it was there.",
    (key, vm) => forWriting(vm).delete(key),
  ),
  native(
    "shared_add_int(key: string, delta: int64) -> int",
    "Adds to a shared int, and returns the sum.",
    (key, delta, vm) => {
      const held = sharedValue(forWriting(vm), "shared_add_int", key);
      if (!isInt(held)) fail("INVALID_ARGUMENT", `shared_add_int requires key '${key}' to reference an int`);
      const sum = int(BigInt(held as Int) + BigInt(delta));
      forWriting(vm).set(key, sum);
      return sum;
    },
  ),
];
