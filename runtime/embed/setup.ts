// From what a builder was told to what a session needs, on this thread or in a sandbox's worker.
import { createHost, readUrl } from "#platform";
import type { Host } from "../host/host.js";
import { Script } from "../modules/script.js";
import { moduleNameOf } from "../modules/search.js";
import { CompiledModule } from "../native/compiled-module.js";
import { fail } from "../syntax/errors.js";
import { share } from "../values/container.js";
import { Namespace } from "../values/namespace.js";
import type { Bridge } from "./bridge.js";
import { unwrap } from "./compiled.js";
import { membersOf } from "./methods.js";
import type { Session, SessionOptions } from "./session.js";
import type { ModuleResolver, ModuleSource, Settings } from "./settings.js";
import { bytesIn, isPlainObject } from "./shapes.js";

/** The host's own values: those for every file, and those for one module. */
export interface Natives {
  natives: Settings["natives"];
  members: [module: string, values: object][];
}

/** Settings with everything fetched and compiled. */
export interface Setup extends Natives, Omit<Settings, "files" | "modules"> {
  files: Map<string, Uint8Array> | undefined;
  modules: Map<string, Script | CompiledModule>;
}

async function fileContent(path: string, content: unknown): Promise<Uint8Array> {
  if (content instanceof URL) return readUrl(content);
  if (typeof content === "string") return new TextEncoder().encode(content);
  return (
    bytesIn(content)?.slice() ?? fail("INVALID_ARGUMENT", `The file '${path}' is not text, bytes or a URL`)
  );
}

/** Undefined for a module of the host's own values. */
async function codeOf(path: string, source: ModuleSource): Promise<Script | CompiledModule | undefined> {
  if (typeof source === "string") return new Script(path, source);
  if (isPlainObject(source)) return unwrap(source);
  const label = source instanceof URL ? decodeURIComponent(source.pathname.replace(/^.*\//, "")) : path;
  const bytes = source instanceof URL ? await readUrl(source) : bytesIn(source);
  if (!bytes)
    fail(
      "INVALID_ARGUMENT",
      `The module '${path}' is not source text, bytes, a URL, compiled code or a plain object`,
    );
  return [label, path].some((name) => /\.(ruff|kujo)$/.test(name))
    ? new Script(label, bytes)
    : new CompiledModule(bytes, label);
}

export type ResolvedModule = Script | CompiledModule | { readonly members: object };

export async function resolveModule(
  resolver: ModuleResolver,
  module: string,
  importer: string,
): Promise<ResolvedModule | undefined> {
  const source = await resolver(module, importer);
  if (source === undefined || source === null) return undefined;
  return (await codeOf(module, source)) ?? { members: source as object };
}

function addOnce<Item>(map: Map<string, Item>, name: string, item: Item, what: string): void {
  if (map.has(name)) fail("IMPORT_CONFLICT", `The ${what} '${name}' is registered twice`);
  map.set(name, item);
}

export async function loadSetup(settings: Settings): Promise<Setup> {
  const [contents, codes] = await Promise.all([
    Promise.all(
      Array.from(
        settings.files ?? [],
        async ([path, content]) => [path, await fileContent(path, content)] as const,
      ),
    ),
    Promise.all(settings.modules.map(({ path, source }) => codeOf(path, source))),
  ]);
  const modules: Setup["modules"] = new Map();
  const members = new Map<string, unknown>();
  for (const [index, { path, source }] of settings.modules.entries())
    addOnce(codes[index] ? modules : members, moduleNameOf(path), codes[index] ?? source, "module");
  return {
    ...settings,
    files: settings.files && new Map(contents),
    modules,
    members: Array.from(members) as Natives["members"],
    modulePath: settings.files ? [".", "modules", ...settings.modulePath] : settings.modulePath,
  };
}

export function sessionOptions(setup: Omit<Setup, keyof Natives>, write?: Host["write"]): SessionOptions {
  const { files, args, input } = setup;
  return { ...setup, sharesThread: () => true, host: createHost({ files, args, input, write }) };
}

export function registerNatives({ loader }: Session, bridge: Bridge, { natives, members }: Natives): void {
  for (const { name, value, options } of natives)
    addOnce(loader.natives, name, share(bridge.toScript(value, { ...options, name })), "native");
  for (const [module, values] of members) loader.hostModules.set(module, namespaceOf(bridge, module, values));
}

export function namespaceOf(bridge: Bridge, module: string, values: object): Namespace {
  const exports = bridge
    .guard(() => membersOf(values))
    .map(([name, value]) => [name, bridge.toScript(value, { name })] as const);
  return new Namespace(module, new Map(exports));
}
