import { fail } from "../../syntax/errors.js";
import { native, type Builtin } from "../../values/builtin.js";
import { share } from "../../values/container.js";
import { Dict, ENTRY_ITEMS } from "../../values/dict.js";
import { reserveItems } from "../../values/meter.js";
import { int, isInt, type Int } from "../../values/numbers.js";
import type { Value, Visit } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";

function sharedStore(): { entries: Dict; trace(visit: Visit): void } {
  const entries = new Dict();
  return { entries, trace: (visit) => visit(entries) };
}

function entriesOf(vm: Vm): Dict {
  return vm.state(sharedStore).entries;
}

function sharedValue(vm: Vm, builtin: string, key: string): Value {
  const value = entriesOf(vm).get(key);
  return value === undefined ? fail("KEY_NOT_FOUND", `${builtin} key '${key}' not found`) : value;
}

export const sharedBuiltins: readonly Builtin[] = [
  native(
    "shared_set(key: string, value: any) -> bool",
    "Stores a value where every task of this runtime can read it.",
    (key, value, vm) => {
      reserveItems(ENTRY_ITEMS);
      entriesOf(vm).set(key, share(value));
      return true;
    },
    { constantTime: true },
  ),
  native(
    "shared_get(key: string) -> any",
    "A shared value. A missing key is an error.",
    (key, vm) => sharedValue(vm, "shared_get", key),
    { constantTime: true },
  ),
  native("shared_has(key: string) -> bool", "Whether a shared value has this key.", (key, vm) =>
    entriesOf(vm).has(key),
  ),
  native(
    "shared_delete(key: string) -> bool",
    "Removes a shared value, and says whether it was there.",
    (key, vm) => entriesOf(vm).delete(key),
  ),
  native(
    "shared_add_int(key: string, delta: int64) -> int",
    "Adds to a shared int, and returns the sum.",
    (key, delta, vm) => {
      const held = sharedValue(vm, "shared_add_int", key);
      if (!isInt(held)) fail("INVALID_ARGUMENT", `shared_add_int requires key '${key}' to reference an int`);
      const sum = int(BigInt(held as Int) + BigInt(delta));
      entriesOf(vm).set(key, sum);
      return sum;
    },
  ),
];
