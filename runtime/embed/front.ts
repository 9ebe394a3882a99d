// The methods of a runtime, wherever it is: they check what the host gives, and make a request of it.
import { Script } from "../modules/script.js";
import { moduleNameOf } from "../modules/search.js";
import { unwrap, type Program } from "./compiled.js";
import { reporting } from "./error.js";
import { checkedCallOptions, refuse, RUN_OPTIONS } from "./options.js";
import type { Request } from "./performer.js";
import type { CallOptions, RunOptions, Runtime, Usage } from "./runtime.js";
import { bytesIn } from "./shapes.js";

export const NO_OPTIONS: CallOptions = Object.freeze({});

/** Compilers fall back on this symbol where the engine has none. */
const asyncDispose: typeof Symbol.asyncDispose =
  Symbol.asyncDispose ?? (Symbol.for("Symbol.asyncDispose") as typeof Symbol.asyncDispose);

export abstract class Resource {
  abstract dispose(): Promise<void>;

  [asyncDispose](): Promise<void> {
    return this.dispose();
  }
}

export function runRequest(method: string, source: unknown, options: RunOptions): [Request, CallOptions] {
  const checked = checkedCallOptions(method, options, RUN_OPTIONS);
  const given = typeof source === "string" ? source : (bytesIn(source) ?? reporting(() => unwrap(source)));
  if (typeof given !== "string" && !(given instanceof Uint8Array) && !(given instanceof Script))
    refuse(`${method}() takes source text, its bytes, or what compile() returned`);
  return [["run", given, String(options.name ?? "script")], checked];
}

export function callRequest(
  name: string,
  args: readonly unknown[],
  options: CallOptions,
): [Request, CallOptions] {
  if (!Array.isArray(args)) refuse(`call() takes the arguments as an array: call("${name}", [...])`);
  return [["call", name, args], options === NO_OPTIONS ? options : checkedCallOptions("call", options)];
}

export abstract class Front extends Resource implements Runtime {
  protected abstract ask(request: Request, options: CallOptions): Promise<unknown>;

  async run<Result>(
    source: string | Uint8Array | Program,
    options: RunOptions = NO_OPTIONS,
  ): Promise<Result> {
    return this.ask(...runRequest("run", source, options)) as Result;
  }

  async runFile<Result>(path: string, options = NO_OPTIONS): Promise<Result> {
    if (typeof path !== "string") refuse("runFile() takes a path, as a string");
    return this.ask(["runFile", path], checkedCallOptions("runFile", options)) as Result;
  }

  call<Result>(name: string, args: readonly unknown[] = [], options = NO_OPTIONS): Promise<Result> {
    // An async function would add three turns of promises to the commonest request.
    try {
      const checked = callRequest(name, args, options);
      return this.ask(checked[0], checked[1]) as Promise<Result>;
    } catch (thrown) {
      return Promise.reject(thrown);
    }
  }

  async get<Result>(name: string): Promise<Result> {
    return this.ask(["get", name], NO_OPTIONS) as Result;
  }

  async set(name: string, value: unknown): Promise<void> {
    if (typeof name !== "string" || !/^[\p{Alphabetic}_][\p{Alphabetic}\p{M}\p{N}_]*$/u.test(name))
      refuse(`set() takes the name of a variable, which '${String(name)}' is not`);
    await this.ask(["set", name, value], NO_OPTIONS);
  }

  async import<Exports>(name: string, options = NO_OPTIONS): Promise<Exports> {
    const module = typeof name === "string" ? moduleNameOf(name) : "";
    if (!/^[\p{Alphabetic}\p{M}\p{N}_-]+(\.[\p{Alphabetic}\p{M}\p{N}_-]+)*$/u.test(module))
      refuse(
        `import() takes the name of a module, such as 'geo' or 'std/console', which '${String(name)}' is not`,
      );
    return this.ask(["import", module], checkedCallOptions("import", options)) as Exports;
  }

  async usage(): Promise<Usage> {
    return this.ask(["usage"], NO_OPTIONS) as Promise<Usage>;
  }
}
