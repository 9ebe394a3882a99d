// What every provider of imports shares: how they are checked, and how they are handed to a module.
import { adviceOnImport } from "../advice.js";
import { Refusal } from "../errors.js";
import type { FunctionType, Import } from "./outline.js";

export const WASI_NAMESPACE = "wasi_snapshot_preview1";

/** Wraps a function for a module to import. Whatever it throws is the end of the instance. */
export type Imported = <Args extends unknown[], Result>(
  body: (...args: Args) => Result,
) => (...args: Args) => Result;

const TYPE_NAMES: Record<string, string> = { i: "i32", I: "i64", f: "f32", F: "f64", v: "v128" };

function spell(type: FunctionType): string {
  const lists = type.split(":").map((letters) => Array.from(letters, (one) => TYPE_NAMES[one] ?? "ref"));
  return `(${lists[0].join(", ")})${lists[1].length > 0 ? ` -> ${lists[1].join(", ")}` : ""}`;
}

export function checkType(what: string, found: FunctionType, wanted: FunctionType): void {
  if (found !== wanted) throw new Refusal(`its ${what} has the type ${spell(found)}, not ${spell(wanted)}`);
}

/** `wanted` is the type that the ABI gives the import, if it has it. */
export function checkImport({ namespace, name, type }: Import, wanted: FunctionType | undefined): void {
  if (wanted) return checkType(`import '${namespace}.${name}'`, type, wanted);
  throw new Refusal(
    `it imports '${namespace}.${name}', which is not among the ABI's imports from 'scruff' and '${WASI_NAMESPACE}'`,
    adviceOnImport(namespace, name),
  );
}
