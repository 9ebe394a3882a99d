import { createHost, readUrl } from "#platform";
import { Script } from "../modules/script.js";
import { moduleNameOf } from "../modules/search.js";
import { CompiledModule } from "../native/compiled-module.js";
import { fail, toScriptError } from "../syntax/errors.js";
import { suggest } from "../syntax/suggest.js";
import { share } from "../values/container.js";
import { Namespace } from "../values/namespace.js";
import type { Value } from "../values/value.js";
import { Bridge } from "./bridge.js";
import { unwrap, type Program } from "./compiled.js";
import { publicError } from "./error.js";
import { Session } from "./session.js";
import type { ModuleSource, Settings } from "./settings.js";

export interface CallOptions {
  readonly signal?: AbortSignal;
}

export interface RunOptions extends CallOptions {
  /** What errors call the script. */
  readonly name?: string;
}

/** Each run and call gets the limits anew, and sees the globals that earlier ones left. Failures are ScruffErrors. */
export interface Runtime {
  /** Gives the value of the script's top-level `return`, or null. */
  run(source: string | Uint8Array | Program, options?: RunOptions): Promise<unknown>;
  /** The script may import what is in its folder. */
  runFile(path: string, options?: CallOptions): Promise<unknown>;
  /** Calls a global function, and waits for it if it is async. */
  call(name: string, args?: readonly unknown[], options?: CallOptions): Promise<unknown>;
  /** A global's value, or undefined. */
  get(name: string): Promise<unknown>;
  /** Ends what is running, drops the modules' objects, and closes files and sockets. */
  dispose(): Promise<void>;
}

async function bytesOf(content: string | Uint8Array | ArrayBuffer | URL): Promise<Uint8Array> {
  if (content instanceof URL) return readUrl(content);
  return typeof content === "string" ? new TextEncoder().encode(content) : new Uint8Array(content);
}

/** Undefined for a module of the host's own values. */
async function codeOf(path: string, source: ModuleSource): Promise<Script | CompiledModule | undefined> {
  if (typeof source === "string") return new Script(path, source);
  if (!(source instanceof URL || source instanceof Uint8Array || source instanceof ArrayBuffer))
    return unwrap(source);
  const label = source instanceof URL ? decodeURIComponent(source.pathname.replace(/^.*\//, "")) : path;
  const bytes = await bytesOf(source);
  return /\.(ruff|kujo)$/.test(label) || /\.(ruff|kujo)$/.test(path)
    ? new Script(label, bytes)
    : new CompiledModule(bytes, label);
}

function addOnce<Item>(map: Map<string, Item>, name: string, item: Item, what: string): void {
  if (map.has(name)) fail("IMPORT_CONFLICT", `The ${what} '${name}' is registered twice`);
  map.set(name, item);
}

class LocalRuntime implements Runtime {
  constructor(
    private readonly session: Session,
    private readonly bridge: Bridge,
  ) {}

  private start(load: () => Script, options: CallOptions & { path?: string }): Promise<unknown> {
    const run = async (): Promise<Value> => (await this.session.run(load(), options)).value;
    return this.bridge.outcome(run());
  }

  run(source: string | Uint8Array | Program, { name = "script", signal }: RunOptions = {}): Promise<unknown> {
    const load = (): Script => {
      const script =
        typeof source === "string" || source instanceof Uint8Array
          ? new Script(name, source)
          : unwrap(source);
      return script instanceof Script
        ? script
        : fail("INVALID_ARGUMENT", "run() takes source text, its bytes, or what compile() returned");
    };
    return this.start(load, { signal });
  }

  runFile(path: string, { signal }: CallOptions = {}): Promise<unknown> {
    return this.start(() => new Script(path, this.session.vm.host.files.read(path)), { signal, path });
  }

  call(name: string, args: readonly unknown[] = [], { signal }: CallOptions = {}): Promise<unknown> {
    const { session, bridge } = this;
    const run = async (): Promise<Value> => {
      if (!Array.isArray(args))
        fail("INVALID_ARGUMENT", `call() takes the arguments as an array: call("${name}", [...])`);
      session.checkUsable();
      const callee = session.vm.global(name);
      if (callee === undefined)
        fail("LOOKUP_FAILED", `Undefined variable: ${name}`, suggest(name, session.vm.globals.keys()));
      return session.perform(bridge.calling(callee, args), signal);
    };
    return bridge.outcome(run());
  }

  async get(name: string): Promise<unknown> {
    const value = this.session.vm.global(name);
    return value === undefined ? undefined : this.bridge.now(() => value);
  }

  async dispose(): Promise<void> {
    try {
      this.session.dispose();
    } catch (thrown) {
      throw publicError(toScriptError(thrown));
    }
  }
}

/** Throws ScriptErrors. `isCancelled` is polled while a script is busy. */
export async function createRuntime(settings: Settings, isCancelled?: () => boolean): Promise<Runtime> {
  const { output, args, input } = settings;
  const files = settings.files && new Map<string, Uint8Array>();
  for (const [path, content] of settings.files ?? []) files?.set(path, await bytesOf(content));
  const host = createHost({ files, args, input, write: output && ((stream, text) => output(text, stream)) });

  const modules = new Map<string, Script | CompiledModule>();
  const members = new Map<string, object>();
  for (const { path, source } of settings.modules) {
    const code = await codeOf(path, source);
    if (code) addOnce(modules, moduleNameOf(path), code, "module");
    else addOnce(members, moduleNameOf(path), source as object, "module");
  }
  const modulePath = files ? [".", "modules", ...settings.modulePath] : settings.modulePath;
  const session = new Session({ ...settings, host, modules, modulePath, isCancelled });
  const bridge = new Bridge(session);
  for (const { name, value, options } of settings.natives) {
    addOnce(session.loader.natives, name, share(bridge.toScript(value, { ...options, name })), "native");
  }
  for (const [module, values] of members) {
    const exports = Object.entries(values).map(
      ([name, value]) => [name, share(bridge.toScript(value, { name }))] as const,
    );
    session.loader.hostModules.set(module, new Namespace(module, new Map(exports)));
  }
  return new LocalRuntime(session, bridge);
}
