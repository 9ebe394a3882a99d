import { ScruffError } from "./error.js";

/** `Ok(x)`, `Err(x)`, `Some(x)`, `None` or `Enum::Case(...)`, on the host's side. */
export class Variant {
  readonly values: readonly unknown[];

  constructor(
    readonly tag: string,
    ...values: unknown[]
  ) {
    this.values = values;
  }
}

/**
 * Data that a script can keep and pass back but not look into, beyond its `members`. The host gets `value` back, unwrapped.
 * An instance of any class of the host's is treated so without being wrapped.
 */
export class HostData {
  /** The fields that a script may read, and the methods that it may call. */
  readonly members: readonly string[];

  constructor(
    readonly value: unknown,
    { members = [] }: { readonly members?: readonly string[] } = {},
  ) {
    if (!Array.isArray(members) || members.some((name) => typeof name !== "string"))
      throw new ScruffError("HostData: 'members' must be a list of names", { kind: "INVALID_ARGUMENT" });
    if (members.length > 0 && Object(value) !== value)
      throw new ScruffError("HostData: only an object has members", { kind: "INVALID_ARGUMENT" });
    this.members = [...members];
  }
}
