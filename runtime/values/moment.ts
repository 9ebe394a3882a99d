import { fail } from "../syntax/errors.js";
import { Opaque } from "./opaque.js";
import type { Value } from "./value.js";

/** A point in time, as a host's `Date` is to a script. It has an order, and every format writes it as ISO 8601 text. */
export class Moment extends Opaque {
  readonly typeName = "userdata";

  /** `time` is in milliseconds since 1970, or NaN. `data` is what the host gets back. */
  constructor(
    readonly time: number,
    readonly data: unknown,
  ) {
    super();
  }

  override display(): string {
    return Number.isNaN(this.time) ? "Invalid Date" : new Date(this.time).toISOString();
  }

  textFor(format: string): string {
    if (Number.isNaN(this.time)) fail("INVALID_ARGUMENT", `Cannot convert an invalid date to ${format}`);
    return this.display();
  }

  override equals(other: Opaque): boolean {
    return other instanceof Moment && Object.is(other.time, this.time);
  }

  override property(name: string): Value | undefined {
    return name === "timestamp" ? this.time : undefined;
  }

  override memberNames(): Iterable<string> {
    return ["timestamp"];
  }
}
