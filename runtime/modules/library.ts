import { coreCategories } from "../stdlib/core.js";
import { Builtin, type Dependency } from "../values/builtin.js";
import type { Value } from "../values/value.js";

type Categories = typeof coreCategories;

/** Each is loaded when a program names one of its builtins. */
const PARTS = {
  computing: () => import("../stdlib/computing.js"),
  extended: () => import("../stdlib/extended.js"),
};
type Part = keyof typeof PARTS;
const PART_NAMES = Object.keys(PARTS) as Part[];

/** The build fills this in with each part's names. Unbundled, any unknown name loads the whole library. */
declare const LAZY_NAMES: Record<Part, string> | undefined;
const namesByPart = typeof LAZY_NAMES === "object" ? LAZY_NAMES : undefined;
const lazyNames = new Map<string, Part>();
for (const part of PART_NAMES)
  for (const name of namesByPart?.[part].split(" ") ?? []) lazyNames.set(name, part);

/** Builtins hold no state, so one table serves every runtime. */
const builtins = new Map<string, Value>([
  ["PI", Math.PI],
  ["E", Math.E],
]);
const loaded = new Set<Part>();
add(coreCategories);

function add(categories: Categories): void {
  for (const category of Object.values(categories))
    for (const builtin of category) builtins.set(builtin.name, builtin);
}

export function findBuiltin(name: string): Value | undefined {
  return builtins.get(name);
}

export function builtinNames(): Iterable<string> {
  return new Set([...builtins.keys(), ...lazyNames.keys()]);
}

/** The parts that are not loaded yet, and may have a builtin of one of the names. */
export function missingParts(names: Iterable<string>): Part[] {
  const unknown = Array.from(names).filter((name) => !builtins.has(name));
  return PART_NAMES.filter(
    (part) => !loaded.has(part) && unknown.some((name) => !namesByPart || lazyNames.get(name) === part),
  );
}

export async function loadPart(part: Part): Promise<Categories> {
  const { categories } = await PARTS[part]();
  if (!loaded.has(part)) add(categories);
  loaded.add(part);
  return categories;
}

export async function loadWholeLibrary(): Promise<Categories> {
  return Object.assign({}, coreCategories, ...(await Promise.all(PART_NAMES.map(loadPart))));
}

/** The packages that the named builtins are built on. */
export function dependenciesOf(names: Iterable<string>): Dependency[] {
  return Array.from(names).flatMap((name) => {
    const builtin = builtins.get(name);
    return (builtin instanceof Builtin && builtin.options.needs) || [];
  });
}
