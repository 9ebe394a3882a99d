// `load_lib` and `FFI.load`. Each file has its own, because a path is relative to the file that names it.
import type { ModuleOptions } from "../native/options.js";
import { fail } from "../syntax/errors.js";
import { missingMember } from "../values/access.js";
import { native, type Builtin } from "../values/builtin.js";
import type { Dict } from "../values/dict.js";
import { List } from "../values/list.js";
import { Namespace } from "../values/namespace.js";
import type { Value } from "../values/value.js";
import type { Vm } from "../values/vm.js";
import type { Binaries } from "./binaries.js";
import type { Origin, SearchPath } from "./search.js";

const SUFFIX = ".wasm";

export interface LoadContext {
  readonly binaries: Binaries;
  readonly search: SearchPath;
  readonly origin: Origin;
}

function strings(list: List, what: string): string[] {
  if (list.items.every((item) => typeof item === "string")) return list.items.slice();
  fail("INVALID_ARGUMENT", `${what} must be an array of strings`);
}

/** `{"fs-read": ["data"], "vm": true, "sha256": "..."}`. The loader refuses a key or value that it does not know. */
function readOptions(given: Dict | undefined): ModuleOptions {
  const plain = (key: string, value: Value): unknown =>
    value instanceof List ? strings(value, `The grant '${key}'`) : value;
  const { sha256, ...grants } = Object.fromEntries(
    (given?.entries() ?? []).map(([key, value]) => [key, plain(key, value)]),
  );
  return { grants, sha256 } as ModuleOptions;
}

function load(
  { binaries, search, origin }: LoadContext,
  path: string,
  given: Dict | undefined,
  vm: Vm,
): Namespace {
  const { files } = vm.host;
  const folder = origin.path ? files.parent(origin.path) : files.currentFolder;
  const tried = (path.endsWith(SUFFIX) ? [path] : [path + SUFFIX, path]).map((name) =>
    files.resolve(folder, name),
  );
  // What `import` could reach needs no grant. Elsewhere, even whether a file exists is not for the script to learn.
  const found = tried
    .map((name) => files.realPath(name))
    .find((real) => {
      if (!search.contains(real, origin) || (!real.endsWith(SUFFIX) && files.kind(real)))
        vm.permissions.requirePath(files, "fs-read", real, "loading a module");
      return files.kind(real) === "file";
    });
  if (!found) fail("MODULE_NOT_FOUND", `Module not found: ${path} (looked for ${tried.join(" and ")})`);
  const name = found.slice(found.lastIndexOf(files.separator) + 1).replace(/\.wasm$/, "");
  const compiled = binaries.compile(found, path, () => files.read(found));
  return binaries.instantiate(compiled, binaries.optionsFor(name, readOptions(given)));
}

export function loadLib(context: LoadContext): Builtin {
  return native(
    "load_lib(path: string, names?: array, options?: dict) -> any",
    "Loads a .wasm module, relative to this file, and exposes the listed names alone.",
    (path, names, options, vm) => {
      const module = load(context, path, options, vm);
      if (!names) return module;
      const member = (name: string): [string, Value] => [
        name,
        module.exports.has(name) ? (module.exports.get(name) as Value) : missingMember(module, name),
      ];
      return new Namespace(module.name, new Map(strings(names, "load_lib: names").map(member)));
    },
  );
}

export function ffiModule(context: LoadContext): Namespace {
  const loadAll = native(
    "load(path: string, options?: dict) -> any",
    "Loads a .wasm module, relative to this file.",
    (path, options, vm) => {
      const { name, exports } = load(context, path, options, vm);
      return new Namespace(name, exports, "<FFIInstance>");
    },
  );
  return new Namespace(
    "FFI",
    new Map<string, Value>([
      ["load", loadAll],
      ["suffix", SUFFIX],
    ]),
  );
}
