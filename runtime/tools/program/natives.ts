// Builtins and the contents of native modules, as entities.
import { parseSignature, type SignatureType } from "../../../wasm-abi/signature.js";
import { listBuiltins } from "../../embed/compiled.js";
import type { ModuleInfo } from "../../native/options.js";
import type { Entity, Members, NativeModule, Value } from "./entities.js";

interface Description {
  /** With its module or type in front. */
  readonly name: string;
  readonly signature: string | null;
  readonly doc: string;
  readonly category?: string;
}

type ValueOfType = (type: SignatureType) => Value | undefined;

const ANYTHING = "(...args: any) -> any";
/** These say less than `type()` would. */
const VAGUE_TYPES = new Set(["any", "number", "func", "struct"]);

function valueOfType({ names }: SignatureType): Value | undefined {
  if (names.length > 1 || VAGUE_TYPES.has(names[0])) return undefined;
  return { type: names[0].endsWith("[]") ? "array" : names[0] };
}

function lastPart(name: string): string {
  return name.slice(name.lastIndexOf(".") + 1);
}

function nativeFunction({ name, signature, doc, category }: Description, valueOf = valueOfType): Entity {
  let value: Value | undefined;
  const describe = (): Value => {
    const { parameters, result, minArguments, maxArguments } = parseSignature(signature ?? ANYTHING);
    const written = parameters.map(({ name, type, optional, rest }) => ({
      name,
      text: `${rest ? "..." : ""}${name}${optional ? "?" : ""}: ${type.text}`,
      types: type.names,
    }));
    const returned = valueOf(result);
    return {
      type: "function",
      callee: {
        name,
        parameters: written,
        minArguments,
        maxArguments,
        category,
        result: () => returned,
      },
    };
  };
  return {
    name: lastPart(name),
    kind: "function",
    id: name,
    declaration: () => name + (signature ?? ANYTHING),
    doc: () => doc,
    value: () => (value ??= describe()),
  };
}

function nativeConstant(name: string, type: string, shown: string): Entity {
  return {
    name: lastPart(name),
    kind: "constant",
    id: name,
    declaration: () => `${name}: ${type} = ${shown.length > 80 ? `${shown.slice(0, 80)}...` : shown}`,
    doc: () => "",
    value: () => ({ type }),
  };
}

export function byName(entities: readonly Entity[]): Map<string, Entity> {
  return new Map(entities.map((entity) => [entity.name, entity]));
}

let builtins: Promise<Members> | undefined;

export function loadBuiltins(): Promise<Members> {
  return (builtins ??= listBuiltins().then((all) =>
    byName([
      ...all.map((builtin) => nativeFunction(builtin)),
      nativeFunction({
        name: "load_lib",
        signature: "(path: string, names?: array, options?: dict) -> any",
        doc: "Loads a .wasm module, relative to this file.",
      }),
      nativeConstant("PI", "float", `${Math.PI}`),
      nativeConstant("E", "float", `${Math.E}`),
    ]),
  ));
}

export function describeNativeModule(
  { name, functions, properties, types }: Pick<ModuleInfo, "name" | "functions" | "properties" | "types">,
  path?: string,
): NativeModule {
  const members = new Map<string, Entity>();
  const entities: Entity[] = [];
  const module: NativeModule = { name, path, members, entities };
  const objects = new Map(types.map((type) => [type.name, new Map<string, Entity>()]));
  const statics = new Map<string, Map<string, Entity>>();
  const valueOf: ValueOfType = (type) => {
    const value = valueOfType(type);
    return value && { ...value, members: objects.get(value.type) };
  };
  const own = (entity: Entity): Entity => {
    const owned = { ...entity, module, id: `${path ?? ""}:${entity.id}` };
    entities.push(owned);
    return owned;
  };

  for (const entry of functions) {
    const entity = own(nativeFunction({ ...entry, name: `${name}.${entry.name}` }, valueOf));
    const owner = entry.name.slice(0, Math.max(entry.name.indexOf("."), 0));
    if (entry.kind === "static" && owner) {
      statics.set(owner, (statics.get(owner) ?? new Map()).set(entity.name, entity));
      continue;
    }
    const callee = entity.value()?.callee;
    const methods = objects.get(callee?.parameters[0]?.types?.find((type) => objects.has(type)) ?? "");
    if (!owner || !methods) members.set(entry.name, entity);
    if (entry.kind === "getter") {
      methods?.set(entity.name, { ...entity, kind: "field", value: () => callee?.result() });
    } else if (entry.kind === "setter") {
      if (!methods?.has(entity.name))
        methods?.set(entity.name, { ...entity, kind: "field", value: () => undefined });
    } else if (owner || !methods?.has(entity.name)) {
      methods?.set(entity.name, { ...entity, kind: "method" });
    }
  }
  for (const [owner, held] of statics) {
    const constructor =
      members.get(owner) ?? own({ ...nativeConstant(`${name}.${owner}`, "class", owner), kind: "struct" });
    const value = {
      type: "module",
      ...(members.has(owner) && constructor.value()),
      name: owner,
      members: held,
    };
    members.set(owner, { ...constructor, value: () => value });
  }
  for (const property of properties)
    members.set(
      property.name,
      own(nativeConstant(`${name}.${property.name}`, property.type, property.value)),
    );
  return module;
}

export const FFI = describeNativeModule({
  name: "FFI",
  functions: [
    {
      name: "load",
      signature: "(path: string, options?: dict) -> any",
      doc: "Loads a .wasm module, relative to this file.",
    },
  ],
  properties: [{ name: "suffix", type: "string", value: ".wasm" }],
  types: [],
});
