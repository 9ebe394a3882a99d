import type { Value } from "./value.js";

/** A value that is copied on write. docs/architecture.md gives the rules of ownership. */
export abstract class Container {
  /** Zero while one place alone holds it. Bit 0 is set for good by `share`; each `pin` adds 2. */
  aliases = 0;

  /** An unaliased twin. The two now have their children in common, so those are shared. */
  abstract copy(): this;
}

/**
 * What `extends` does, for a class whose constructor sets every field itself. V8 does not inline a `super()`
 * call inside `try`, where all generated code runs, and making a collection then takes twice as long.
 */
export function inherit(child: { prototype: object }, parent: { prototype: object }): void {
  Object.setPrototypeOf(child.prototype, parent.prototype);
}

/** Notes that a second place now holds the value, so that neither may change it in place. */
export function share<T extends Value | undefined>(value: T): T {
  if (typeof value === "object" && value instanceof Container) value.aliases |= 1;
  return value;
}

/** A new array of the same values, each of them shared. */
export function shareAll(values: readonly Value[]): Value[] {
  for (let i = 0; i < values.length; i++) share(values[i]);
  return values.slice();
}

/** Shares the value until `unpin`. An error may skip the `unpin`, which only costs a copy. */
export function pin(value: Value): void {
  if (typeof value === "object" && value instanceof Container) value.aliases += 2;
}

export function unpin(value: Value): void {
  if (typeof value === "object" && value instanceof Container) value.aliases -= 2;
}

/** The value itself when it may be changed in place, and otherwise a copy that may. */
export function own(value: Value): Value {
  return value instanceof Container && value.aliases !== 0 ? value.copy() : value;
}
