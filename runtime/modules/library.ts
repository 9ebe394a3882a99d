import { coreCategories } from "../stdlib/core.js";
import { Builtin, type Dependency } from "../values/builtin.js";
import type { Value } from "../values/value.js";

/** The build fills this in. Unbundled, any unknown name loads the whole library. */
declare const EXTENDED_NAMES: string | undefined;
const extendedNames = typeof EXTENDED_NAMES === "string" ? new Set(EXTENDED_NAMES.split(" ")) : undefined;

/** Builtins hold no state, so one table serves every runtime. */
const builtins = new Map<string, Value>([
  ["PI", Math.PI],
  ["E", Math.E],
]);
let categories = coreCategories;
add(coreCategories);

function add(added: typeof categories): void {
  for (const category of Object.values(added))
    for (const builtin of category) builtins.set(builtin.name, builtin);
}

export function findBuiltin(name: string): Value | undefined {
  return builtins.get(name);
}

export function builtinNames(): Iterable<string> {
  return new Set([...builtins.keys(), ...(extendedNames ?? [])]);
}

/** Whether the name may be that of a builtin that is not loaded yet. */
export function mayBeUnloaded(name: string): boolean {
  return categories === coreCategories && (extendedNames?.has(name) ?? !builtins.has(name));
}

export async function loadWholeLibrary(): Promise<typeof categories> {
  const { extendedCategories } = await import("../stdlib/extended.js");
  if (categories === coreCategories) add((categories = { ...coreCategories, ...extendedCategories }));
  return categories;
}

/** The packages that the named builtins are built on. */
export function dependenciesOf(names: Iterable<string>): Dependency[] {
  return Array.from(names).flatMap((name) => {
    const builtin = builtins.get(name);
    return (builtin instanceof Builtin && builtin.options.needs) || [];
  });
}
