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
 * Data that a script can keep and pass back but not look into. The host gets `value` back, unwrapped.
 * An instance of any class of the host's is treated so without being wrapped.
 */
export class HostData {
  constructor(readonly value: unknown) {}
}
