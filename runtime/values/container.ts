import type { Value } from "./value.js";

/** Set for good once a second place holds the value. */
export const SHARED = 1;
/** Set while the value's contents may be another's too. Its own methods then make every change. */
export const GUARDED = 2;
/** Added for each call that has borrowed the value. */
export const PIN = 4;

/** A value that is copied on write. docs/architecture.md gives the rules of ownership. */
export abstract class Container {
  /** Zero while it may be changed in place, and its children moved out, with no more ado. */
  aliases = 0;

  /** An unaliased twin. The two now have their children in common, so those count as shared. */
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
  if (typeof value === "object" && value instanceof Container) value.aliases |= SHARED;
  return value;
}

/** Nothing may follow the loop: if its first run is long, V8 compiles it alone, and falls out of that code at each later call. */
export function shareEach(values: Value[]): Value[] {
  for (let i = 0; i < values.length; i++) share(values[i]);
  return values;
}

/** Shares the value until `unpin`. An error may skip the `unpin`, which only costs a copy. */
export function pin(value: Value): void {
  if (typeof value === "object" && value instanceof Container) value.aliases += PIN;
}

export function unpin(value: Value): void {
  if (typeof value === "object" && value instanceof Container) value.aliases -= PIN;
}

export function isPinned(value: Value): boolean {
  return value instanceof Container && value.aliases >= PIN;
}

/** Whether the value is a collection whose children are its own alone. */
export function isExclusive(value: Value | undefined): boolean {
  return value instanceof Container && value.aliases === 0;
}

/** The value itself when it may be changed in place, and otherwise a copy that may. */
export function own(value: Value): Value {
  return value instanceof Container && (value.aliases & ~GUARDED) !== 0 ? value.copy() : value;
}
