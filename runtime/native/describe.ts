import { display } from "../values/display.js";
import { typeName } from "../values/types.js";
import type { Value } from "../values/value.js";
import type { ObjectType } from "./lifetimes/module-object.js";
import type { CheckedBinary } from "./loading/checked-binary.js";
import type { Mapping } from "./loading/mapping.js";
import { MODULE_GRANTS, type ModuleInfo } from "./options.js";

/** For each grant, the imports that are evidence of wanting it. */
const EVIDENCE: Record<(typeof MODULE_GRANTS)[number], RegExp> = {
  vm: /^global$/,
  "fs-read": /^path_(open|filestat_get)$/,
  "fs-write": /^path_(open|create_directory|rename)$/,
  "fs-delete": /^path_(unlink_file|remove_directory|rename)$/,
  "env-read": /^environ_get$/,
};

export function describeModule(
  mapping: Mapping,
  binary: CheckedBinary,
  types: readonly ObjectType[],
  members: ReadonlyMap<string, Value>,
): ModuleInfo {
  const imported = binary.outline.imports.map((entry) => entry.name);
  return {
    name: mapping.name,
    abi: mapping.abi,
    functions: mapping.functions.map(({ name, signature = null, doc = "", kind }) => ({
      name,
      signature,
      doc,
      ...(kind && { kind }),
    })),
    properties: mapping.properties.map(({ name }) => {
      const value = members.get(name) ?? null;
      return { name, type: typeName(value), value: display(value) };
    }),
    types: types.map(({ name, methods }) => ({ name, methods: Array.from(methods.keys()) })),
    access: MODULE_GRANTS.filter((grant) => imported.some((name) => EVIDENCE[grant].test(name))),
    wasi: binary.usesWasi,
  };
}
