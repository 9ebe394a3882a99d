// Code that is compiled once and used by any number of runtimes.
import { createHost } from "#platform";
import { Machine } from "../engine/machine.js";
import { Permissions } from "../host/permissions.js";
import { loadWholeLibrary } from "../modules/library.js";
import { Script } from "../modules/script.js";
import { CompiledModule, type ModuleInfo } from "../native/compiled-module.js";
import { Meter } from "../values/meter.js";
import { reporting } from "./error.js";
import { DEFAULT_LIMITS } from "./session.js";

/** What `compile` returns. */
export interface Program {
  readonly kind: "program";
  readonly name: string;
}

/** What `compileModule` returns. */
export interface NativeModule {
  readonly kind: "module";
  readonly name: string;
}

const insides = new WeakMap<object, Script | CompiledModule>();

function wrap<Kind>(kind: Kind, name: string, inside: Script | CompiledModule): { kind: Kind; name: string } {
  const handle = Object.freeze({ kind, name });
  insides.set(handle, inside);
  return handle;
}

export function unwrap(handle: unknown): Script | CompiledModule | undefined {
  return insides.get(handle as object);
}

/** Parses a script, and throws a ScruffError of kind SYNTAX if it is not one. */
export function compile(source: string | Uint8Array, name = "script"): Program {
  return wrap(
    "program" as const,
    name,
    reporting(() => new Script(name, source)),
  );
}

/** Checks and compiles a .wasm module. None of its code runs. */
export function compileModule(bytes: Uint8Array | ArrayBuffer, name = "module.wasm"): NativeModule {
  return wrap(
    "module" as const,
    name,
    reporting(() => new CompiledModule(new Uint8Array(bytes), name)),
  );
}

/** What a module offers and asks for. It is started with no grants and the default limits to find out. */
export async function inspectModule(
  module: Uint8Array | ArrayBuffer | NativeModule,
  name?: string,
): Promise<ModuleInfo> {
  const compiled = (unwrap(module) ?? unwrap(compileModule(module as Uint8Array, name))) as CompiledModule;
  const vm = new Machine(
    createHost({ files: new Map(), write() {} }),
    new Permissions({}),
    new Meter(DEFAULT_LIMITS),
  );
  await compiled.ready(vm);
  return reporting(() => {
    try {
      vm.meter.begin();
      return vm.enter(() => compiled.describe(vm));
    } finally {
      vm.dispose();
    }
  });
}

export interface BuiltinInfo {
  name: string;
  signature: string;
  doc: string;
  category: string;
  capability: string | null;
}

/** The standard library, for completion and reference. */
export async function listBuiltins(): Promise<BuiltinInfo[]> {
  return Object.entries(await loadWholeLibrary()).flatMap(([category, builtins]) =>
    builtins.map(({ name, signatureText, doc, capability = null }) => ({
      name,
      signature: signatureText.replaceAll("int64", "int"),
      doc,
      category,
      capability,
    })),
  );
}
