import type { Intrinsic } from "../analysis/plan.js";
import { fail, type ErrorKind } from "../syntax/errors.js";
import { dictKey } from "../values/access.js";
import type { Callable } from "../values/callable.js";
import { isExclusive, own, share } from "../values/container.js";
import { Dict, ENTRY_ITEMS } from "../values/dict.js";
import { joinLists } from "../values/joining.js";
import { List } from "../values/list.js";
import { reserveItems } from "../values/meter.js";
import type { Namespace } from "../values/namespace.js";
import { typeName } from "../values/types.js";
import type { Value } from "../values/value.js";
import { errorFrom } from "./exceptions.js";
import type { Closure } from "./functions.js";
import { keyed, listTo } from "./parts.js";
import type { Unit } from "./unit.js";

function forEachPair(items: readonly Value[], visit: (key: Value, value: Value) => void): void {
  for (let i = 0; i < items.length; i += 2) visit(items[i], items[i + 1]);
}

function dictToSpread(value: Value): Dict {
  if (value instanceof Dict) return value;
  fail("OPERATION_NOT_SUPPORTED", `Can only spread a dict here, got ${typeName(value)}`);
}

/** Each returns a value that is new, or marked as shared. The first three may keep and change their arguments. */
export const intrinsics: Record<Intrinsic, (args: Value[], unit: Unit) => Value> = {
  spreadArray(parts) {
    for (const part of parts) listTo("spread", part);
    let joined = parts[0] as List;
    for (let i = 1; i < parts.length; i++) joined = joinLists(joined, parts[i] as List);
    return joined;
  },

  spreadDict(parts) {
    const dicts = parts.map(dictToSpread);
    const first = dicts[0];
    const joined = first.size === 0 ? new Dict() : (own(first) as Dict);
    joined.shape = joined.shape.unordered;
    for (let i = 1; i < dicts.length; i++) {
      const part = dicts[i];
      const moves = isExclusive(part);
      reserveItems(part.size * ENTRY_ITEMS);
      part.forEach((value, key) => joined.set(key, moves ? value : share(value)));
    }
    return joined;
  },

  dictOfPairs(pairs) {
    const dict = new Dict();
    reserveItems(pairs.length * ENTRY_ITEMS);
    forEachPair(pairs, (key, value) => dict.set(dictKey(dict, key), value));
    return dict;
  },

  patternRest([array, start]) {
    const list = listTo("destructure", array);
    return list.section(Math.min(start as number, list.length), list.length);
  },

  patternOtherKeys([record, ...taken]) {
    const others = keyed(record)
      .entries()
      .filter(([key]) => !taken.includes(key));
    reserveItems(others.length * ENTRY_ITEMS);
    return Dict.from(others.map(([key, value]) => [key, share(value)]));
  },

  throw([value]) {
    throw errorFrom(share(value));
  },

  fail: ([kind, message]) => fail(kind as ErrorKind, message as string),

  defineStruct([name, methods, defaults, ...fields], unit) {
    const type = unit.structType(name as string);
    type.fields = fields as string[];
    type.revision++;
    forEachPair((methods as List).items, (key, method) =>
      type.methods.set(key as string, method as Callable),
    );
    forEachPair((defaults as List).items, (key, compute) =>
      type.defaults.set(key as string, compute as Callable),
    );
    unit.vm.structTypes.set(type.name, type);
    return null;
  },

  spawn([task], { vm }) {
    vm.tasks.spawn((task as Closure).body.runner.steps(task as Closure, []));
    return null;
  },

  // The linker has checked that it exists.
  extern: ([name], { linker }) => share(linker.native(name as string) as Value),

  /** What a name holds after an import that finds it taken. */
  importOver([module, name, existing, imported, yields]) {
    const { isSource, name: moduleName } = module as Namespace;
    if (isSource) return share(yields ? existing : imported);
    if (existing === imported) return share(imported);
    const advice = `Use 'import ${moduleName} as NAME', or rename the other '${name as string}'.`;
    fail("IMPORT_CONFLICT", `Importing from '${moduleName}' would replace '${name as string}'`, advice);
  },

  defineTest([body], unit) {
    unit.tests.push(body as Closure);
    return null;
  },
};
