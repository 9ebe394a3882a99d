// What a binary must export and may import, checked before any of it runs.
import { checkImport, checkType, WASI_NAMESPACE } from "../binary/imports.js";
import { Kind, START_EXPORT, type Outline } from "../binary/outline.js";
import { Refusal } from "../errors.js";

export interface Exports {
  memory: WebAssembly.Memory;
  getFunctionsMapping(): number;
  scruff_call(fn: number, argv: number, argc: number, ret: number): void;
  scruff_alloc(size: number): number;
  scruff_free(ptr: number): void;
  [START_EXPORT]?(): void;
  _initialize?(): void;
  scruff_init?(): number;
}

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

/** WASI's imports are checked when WASI has been loaded. */
export function checkContract({ imports, exports, functions }: Outline): void {
  for (const entry of imports) {
    if (entry.namespace === WASI_NAMESPACE) continue;
    checkImport(entry, entry.namespace === "scruff" ? SCRUFF_IMPORTS.get(entry.name) : undefined);
  }
  const missing = Object.keys(REQUIRED_EXPORTS).filter((name) => !exports.has(name));
  if (exports.get("memory")?.kind !== Kind.MEMORY) missing.unshift("memory");
  if (missing.length > 0) {
    throw new Refusal(`it is missing the export${missing.length > 1 ? "s" : ""} '${missing.join("', '")}'`);
  }
  for (const [name, type] of Object.entries({ ...REQUIRED_EXPORTS, ...OPTIONAL_EXPORTS })) {
    const entry = exports.get(name);
    if (!entry) continue;
    if (entry.kind !== Kind.FUNCTION) throw new Refusal(`its export '${name}' is not a function`);
    checkType(`export '${name}'`, functions[entry.index], type);
  }
}
