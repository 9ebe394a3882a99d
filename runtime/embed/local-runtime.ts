import { Script } from "../modules/script.js";
import { fail, toScriptError } from "../syntax/errors.js";
import { suggest } from "../syntax/suggest.js";
import type { Value } from "../values/value.js";
import type { Bridge } from "./bridge.js";
import { unwrap, type Program } from "./compiled.js";
import { publicError } from "./error.js";
import type { CallOptions, RunOptions, Runtime } from "./runtime.js";
import type { Session } from "./session.js";
import { bytesIn } from "./shapes.js";

/** What `run` was given, checked. */
export function runnable(source: unknown): string | Uint8Array | Script {
  const given = typeof source === "string" ? source : (bytesIn(source) ?? unwrap(source));
  return typeof given === "string" || given instanceof Uint8Array || given instanceof Script
    ? given
    : fail("INVALID_ARGUMENT", "run() takes source text, its bytes, or what compile() returned");
}

/** What `call` calls. */
export function calleeOf(session: Session, name: string, args: unknown): Value {
  if (!Array.isArray(args))
    fail("INVALID_ARGUMENT", `call() takes the arguments as an array: call("${name}", [...])`);
  session.checkUsable();
  const callee = session.vm.global(name);
  if (callee === undefined)
    fail("LOOKUP_FAILED", `Undefined variable: ${name}`, suggest(String(name), session.vm.globals.keys()));
  return callee;
}

/** A runtime on the calling thread. */
export class LocalRuntime implements Runtime {
  readonly #session: Session;
  readonly #bridge: Bridge;

  constructor(session: Session, bridge: Bridge) {
    this.#session = session;
    this.#bridge = bridge;
  }

  #start(load: () => Script, options: CallOptions & { path?: string }): Promise<unknown> {
    const run = async (): Promise<Value> => (await this.#session.run(load(), options)).value;
    return this.#bridge.outcome(run());
  }

  run(source: string | Uint8Array | Program, { name = "script", signal }: RunOptions = {}): Promise<unknown> {
    const load = (): Script => {
      const given = runnable(source);
      return given instanceof Script ? given : new Script(name, given);
    };
    return this.#start(load, { signal });
  }

  runFile(path: string, { signal }: CallOptions = {}): Promise<unknown> {
    const load = (): Script => {
      if (typeof path !== "string") fail("INVALID_ARGUMENT", "runFile() takes a path, as a string");
      return new Script(path, this.#session.vm.host.files.read(path));
    };
    return this.#start(load, { signal, path });
  }

  call(name: string, args: readonly unknown[] = [], { signal }: CallOptions = {}): Promise<unknown> {
    const run = async (): Promise<Value> =>
      this.#session.perform(this.#bridge.calling(calleeOf(this.#session, name, args), args), signal);
    return this.#bridge.outcome(run());
  }

  async get(name: string): Promise<unknown> {
    return this.#bridge.global(name);
  }

  async dispose(): Promise<void> {
    try {
      this.#session.dispose();
    } catch (thrown) {
      throw publicError(toScriptError(thrown));
    }
  }
}
