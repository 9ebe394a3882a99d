import { display } from "../../values/display.js";
import { equals } from "../../values/equality.js";
import { List } from "../../values/list.js";
import { Opaque } from "../../values/opaque.js";
import type { Value } from "../../values/value.js";

/** A set, a queue or a stack. Like an array it is a value, not a handle. */
export abstract class Collection extends Opaque {
  abstract readonly size: number;
  /** What is written before and after the items. */
  abstract get brackets(): readonly [string, string];

  /** A new array. The items were shared when they were put in. */
  abstract toArray(): Value[];

  override display(): string {
    const [open, close] = this.brackets;
    return open + display(new List(this.toArray())).slice(1, -1) + close;
  }

  override equals(other: Opaque): boolean {
    if (!(other instanceof Collection) || other.typeName !== this.typeName) return false;
    return other.size === this.size && equals(new List(this.toArray()), new List(other.toArray()));
  }

  override iterate(): Iterator<Value> {
    return this.toArray().values();
  }
}
