import type { Intrinsic } from "../analysis/plan.js";
import { fail, type ErrorKind } from "../syntax/errors.js";
import { dictKey, findField } from "../values/access.js";
import type { Callable } from "../values/callable.js";
import { share, shareAll } from "../values/container.js";
import { Dict, ENTRY_ITEMS } from "../values/dict.js";
import { List } from "../values/list.js";
import { reserveItems } from "../values/meter.js";
import type { Namespace } from "../values/namespace.js";
import { Struct } from "../values/struct.js";
import { typeName } from "../values/types.js";
import type { Value } from "../values/value.js";
import { Variant } from "../values/variant.js";
import type { Closure } from "./closure.js";
import { errorFrom } from "./exceptions.js";
import type { Unit } from "./unit.js";

function itemsOf(value: Value, verb: string): Value[] {
  if (value instanceof List) return value.items;
  fail("OPERATION_NOT_SUPPORTED", `Can only ${verb} an array here, got ${typeName(value)}`);
}

function keyed(value: Value): Dict | Struct {
  if (value instanceof Dict || value instanceof Struct) return value;
  fail("OPERATION_NOT_SUPPORTED", `Can only destructure a dict or struct here, got ${typeName(value)}`);
}

function forEachPair(list: Value, visit: (key: Value, value: Value) => void): void {
  const { items } = list as List;
  for (let i = 0; i < items.length; i += 2) visit(items[i], items[i + 1]);
}

/** Each returns a value that is new, or marked as shared. */
export const intrinsics: Record<Intrinsic, (args: Value[], unit: Unit) => Value> = {
  joinArrays(parts) {
    const runs = parts.map((part) => itemsOf(part, "spread"));
    reserveItems(runs.reduce((total, run) => total + run.length, 0));
    for (const run of runs) run.forEach(share);
    return new List(([] as Value[]).concat(...runs));
  },

  joinDicts(parts) {
    const joined = new Dict();
    for (const part of parts) {
      if (!(part instanceof Dict))
        fail("OPERATION_NOT_SUPPORTED", `Can only spread a dict here, got ${typeName(part)}`);
      reserveItems(part.size * ENTRY_ITEMS);
      part.forEach((value, key) => joined.set(key, share(value)));
    }
    return joined;
  },

  dictOfPairs([pairs]) {
    const dict = new Dict();
    forEachPair(pairs, (key, value) => dict.set(dictKey(dict, key), value));
    return dict;
  },

  matchesTag([value, tag, payloadSize]) {
    if (!(value instanceof Variant)) return payloadSize === null && value === tag;
    const named = value.tag === tag || value.tag.endsWith(`::${tag as string}`);
    return named && (payloadSize === null || value.payload.length >= (payloadSize as number));
  },

  payloadItem: ([variant, index]) => share((variant as Variant).payload[index as number]),
  patternItem: ([array, index]) => share(itemsOf(array, "destructure")[index as number] ?? null),
  patternKey: ([record, key]) => share(findField(keyed(record), key as string) ?? null),

  patternRest([array, start]) {
    const rest = itemsOf(array, "destructure").slice(start as number);
    reserveItems(rest.length);
    return new List(shareAll(rest));
  },

  patternOtherKeys([record, ...taken]) {
    const others = keyed(record)
      .entries()
      .filter(([key]) => !taken.includes(key));
    reserveItems(others.length * ENTRY_ITEMS);
    return Dict.from(others.map(([key, value]) => [key, share(value)]));
  },

  isArray: ([value]) => value instanceof List,

  isFailure([outcome]) {
    const tag = outcome instanceof Variant ? outcome.tag : "";
    if (tag === "Ok" || tag === "Some") return false;
    if (tag === "Err" || tag === "None") return true;
    fail("OPERATION_NOT_SUPPORTED", `Try operator requires Result or Option, got ${typeName(outcome)}`);
  },

  throw([value]) {
    throw errorFrom(value);
  },

  fail: ([kind, message]) => fail(kind as ErrorKind, message as string),

  defineStruct([name, methods, defaults, ...fields], unit) {
    const type = unit.structType(name as string);
    type.fields = fields as string[];
    forEachPair(methods, (key, method) => type.methods.set(key as string, method as Callable));
    forEachPair(defaults, (key, compute) => type.defaults.set(key as string, compute as Callable));
    unit.vm.structTypes.set(type.name, type);
    return null;
  },

  spawn([body], { vm }) {
    vm.tasks.spawn((body as Closure).begin(vm, []));
    return null;
  },

  // The linker has checked that it exists.
  extern: ([name], { linker }) => share(linker.native(name as string) as Value),

  /** What a name holds after an import that finds it taken. */
  importOver([module, name, existing, imported, yields]) {
    const { isSource, name: moduleName } = module as Namespace;
    if (isSource) return share(yields ? existing : imported);
    if (existing === imported) return imported;
    const advice = `Use 'import ${moduleName} as NAME', or rename the other '${name as string}'.`;
    fail("IMPORT_CONFLICT", `Importing from '${moduleName}' would replace '${name as string}'`, advice);
  },

  defineTest([body], unit) {
    unit.tests.push(body as Closure);
    return null;
  },
};
