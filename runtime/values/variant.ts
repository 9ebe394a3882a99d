import type { Value } from "./value.js";

/** `Ok(x)`, `Err(x)`, `Some(x)`, `None` or `Enum::Case(...)`. It never changes. */
export class Variant {
  constructor(
    readonly tag: string,
    readonly payload: readonly Value[],
  ) {}
}

export const NONE = new Variant("None", []);

export function ok(value: Value): Variant {
  return new Variant("Ok", [value]);
}

export function err(value: Value): Variant {
  return new Variant("Err", [value]);
}

export function some(value: Value): Variant {
  return new Variant("Some", [value]);
}
