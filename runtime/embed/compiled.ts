// Code that is compiled once and used by any number of runtimes.
import { createHost } from "#platform";
import { census } from "../engine/census.js";
import { Machine } from "../engine/machine.js";
import { Permissions } from "../host/permissions.js";
import { loadWholeLibrary } from "../modules/library.js";
import { Script } from "../modules/script.js";
import { bundledModules } from "../native/bundled.js";
import { CompiledModule } from "../native/compiled-module.js";
import type { ModuleInfo } from "../native/options.js";
import { fail } from "../syntax/errors.js";
import { Meter } from "../values/meter.js";
import { restore, storedIn } from "./ahead-of-time.js";
import { reporting, rethrow } from "./error.js";
import { DEFAULT_LIMITS } from "./session.js";
import { bytesIn } from "./shapes.js";

/** What `compile` returns, or `scruff compile` writes for a script. */
export interface Program {
  readonly kind: "program";
  readonly name: string;
}

/** What `compileModule` returns, or `scruff compile` writes for a .wasm file. */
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

/** @internal */
export function unwrap(handle: unknown): Script | CompiledModule | undefined {
  const stored = storedIn(handle);
  if (stored && !insides.has(handle as object)) insides.set(handle as object, restore(stored));
  return insides.get(handle as object);
}

function requireBytes(value: unknown, complaint: string): Uint8Array {
  return bytesIn(value) ?? fail("INVALID_ARGUMENT", complaint);
}

/** Parses a script, and throws a ScruffError of kind SYNTAX if it is not one. */
export function compile(source: string | Uint8Array, name = "script"): Program {
  return wrap(
    "program" as const,
    name,
    reporting(
      () =>
        new Script(
          String(name),
          typeof source === "string"
            ? source
            : requireBytes(source, "compile() takes source text or its bytes"),
        ),
    ),
  );
}

/** Checks and compiles a .wasm module. None of its code runs. */
export function compileModule(bytes: Uint8Array | ArrayBuffer, name = "module.wasm"): NativeModule {
  return wrap(
    "module" as const,
    name,
    reporting(
      () => new CompiledModule(requireBytes(bytes, "A module is given as the bytes of a .wasm file"), name),
    ),
  );
}

async function bundled(name: string): Promise<Uint8Array> {
  const names = Array.from(bundledModules.keys()).join(", ");
  return (
    bundledModules.get(name)?.() ?? fail("MODULE_NOT_FOUND", `No module '${name}' is bundled, only ${names}`)
  );
}

/**
 * What a module offers and asks for. A string names a bundled module.
 * The module is started, with no grants and the default limits, to find out.
 */
export async function inspectModule(
  module: Uint8Array | ArrayBuffer | NativeModule | string,
  name?: string,
): Promise<ModuleInfo> {
  if (typeof module === "string") return inspectModule(await bundled(module).catch(rethrow), name);
  const given = reporting(() => unwrap(module));
  const compiled =
    given instanceof CompiledModule
      ? given
      : (unwrap(compileModule(module as Uint8Array, name)) as CompiledModule);
  const vm = new Machine(
    createHost({ files: new Map(), write() {} }),
    new Permissions({}),
    new Meter(DEFAULT_LIMITS),
    census,
  );
  await compiled.ready(vm)?.catch(rethrow);
  return reporting(() => {
    try {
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
  return Object.entries(await loadWholeLibrary().catch(rethrow)).flatMap(([category, builtins]) =>
    builtins.map(({ name, signatureText, doc, capability = null }) => ({
      name,
      signature: signatureText.replaceAll("int64", "int"),
      doc,
      category,
      capability,
    })),
  );
}
