// What a binary must export and may import, checked before any of it runs.
import { adviceFor } from "../advice.js";
import { checkImport, checkType, WASI_NAMESPACE } from "../binary/imports.js";
import { Kind, type FunctionType, type Outline } from "../binary/outline.js";
import { Refusal } from "../errors.js";

export type Exports = WebAssembly.Exports & {
  getFunctionsMapping(): number;
  scruff_call(fn: number, argv: number, argc: number, ret: number): void;
  scruff_alloc(size: number): number;
  scruff_free(ptr: number): void;
  _initialize?(): void;
  scruff_init?(): number;
};

const REQUIRED_EXPORTS = {
  getFunctionsMapping: ":i",
  scruff_call: "iiii:",
  scruff_alloc: "i:i",
  scruff_free: "i:",
};
const OPTIONAL_EXPORTS = { _initialize: ":", scruff_init: ":i" };
const SCRUFF_IMPORTS = new Map(
  Object.entries({ call: "iiii:", global: "iii:", retain: "i:", release: "i:", log: "ii:", abort: "ii:" }),
);

/** What AssemblyScript imports unless it is told otherwise. */
const PLAIN_IMPORTS = new Map([["abort", "iiii:"]]);

/** A module with none of the ABI's functions knows nothing of Scruff. */
export function isPlain({ exports }: Outline): boolean {
  return !Object.keys(REQUIRED_EXPORTS).some((name) => exports.has(name));
}

/** The functions that a plain module offers: those that take and give only numbers. */
export function numericExports({ exports, functions }: Outline): [name: string, type: FunctionType][] {
  return Array.from(exports).flatMap(([name, { kind, index }]) =>
    kind === Kind.FUNCTION &&
    !Object.hasOwn(OPTIONAL_EXPORTS, name) &&
    /^[iIfF]{0,200}:[iIfF]*$/.test(functions[index])
      ? [[name, functions[index]]]
      : [],
  );
}

function checkAbiExports({ exports }: Outline): void {
  const missing = Object.keys(REQUIRED_EXPORTS).filter((name) => !exports.has(name));
  if (exports.get("memory")?.kind !== Kind.MEMORY) missing.unshift("memory");
  if (missing.length > 0) {
    throw new Refusal(`it is missing the export${missing.length > 1 ? "s" : ""} '${missing.join("', '")}'`);
  }
}

/** WASI's imports are checked when WASI has been loaded. */
export function checkContract(outline: Outline): void {
  const { imports, exports, functions } = outline;
  const plain = isPlain(outline);
  const [namespace, offered] = plain ? ["env", PLAIN_IMPORTS] : ["scruff", SCRUFF_IMPORTS];
  if (!plain || imports.some((entry) => entry.namespace === "scruff")) checkAbiExports(outline);
  for (const entry of imports) {
    if (entry.namespace === WASI_NAMESPACE) continue;
    checkImport(entry, entry.namespace === namespace ? offered.get(entry.name) : undefined);
  }
  if (plain && numericExports(outline).length === 0) {
    throw new Refusal(
      "it is missing the exports 'getFunctionsMapping', 'scruff_call' and so on, and has no functions on numbers either",
      adviceFor("built without exports"),
    );
  }
  for (const [name, type] of Object.entries({ ...REQUIRED_EXPORTS, ...OPTIONAL_EXPORTS })) {
    const entry = exports.get(name);
    if (!entry) continue;
    if (entry.kind !== Kind.FUNCTION) throw new Refusal(`its export '${name}' is not a function`);
    checkType(`export '${name}'`, functions[entry.index], type);
  }
}
