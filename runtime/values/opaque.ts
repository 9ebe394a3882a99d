import type { Callable } from "./callable.js";
import { Container } from "./container.js";
import type { Value, Visit } from "./value.js";

/**
 * A value whose insides the language does not know: a file, a set, a module's object. By default it is a
 * handle, and every holder sees the same one. One with value semantics overrides `copy` and `equals`.
 */
export abstract class Opaque extends Container {
  /** What `type()` returns, and what a signature calls it. */
  abstract readonly typeName: string;

  /** Whether someone else's code chose `typeName`, which then fits no builtin's parameter. */
  get isForeign(): boolean {
    return false;
  }

  copy(): this {
    return this;
  }

  display(): string {
    return `<${this.typeName}>`;
  }

  equals(other: Opaque): boolean {
    return this === other;
  }

  isTruthy(): boolean {
    return true;
  }

  /** What `value.name` reads. If a script calls it, it is not given the receiver. */
  property(_name: string): Value | undefined {
    return undefined;
  }

  /** Does `value.name = given`, and tells whether it has such a member to set. */
  setProperty(_name: string, _given: Value): boolean {
    return false;
  }

  /** What `value.name(...)` calls, with the receiver first. A name must always give the same function. */
  method(_name: string): Callable | undefined {
    return undefined;
  }

  /** For suggestions and completion. */
  memberNames(): Iterable<string> {
    return [];
  }

  /** What `for` walks, if it can. */
  iterate(): Iterator<Value> | undefined {
    return undefined;
  }

  /** Visits the values that it keeps alive, and returns the bytes that it holds besides. */
  trace(_visit: Visit): number {
    return 0;
  }
}
