import type { Builtin } from "../../values/builtin.js";
import type { Callable } from "../../values/callable.js";
import { Opaque } from "../../values/opaque.js";

export type Methods = ReadonlyMap<string, Builtin>;

export function methodsOf(builtins: readonly Builtin[]): Methods {
  return new Map(builtins.map((builtin) => [builtin.name, builtin]));
}

/** An opaque value whose methods are builtins that take it first. */
export abstract class WithMethods extends Opaque {
  protected abstract get methods(): Methods;

  override method(name: string): Callable | undefined {
    return this.methods.get(name);
  }

  override memberNames(): Iterable<string> {
    return this.methods.keys();
  }
}
