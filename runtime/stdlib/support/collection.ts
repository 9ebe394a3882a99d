import { display } from "../../values/display.js";
import { List } from "../../values/list.js";
import { Opaque } from "../../values/opaque.js";
import type { Value } from "../../values/value.js";

/** A set, a queue or a stack. Each is a value that never changes once two places hold it. */
export abstract class Collection extends Opaque {
  abstract readonly size: number;
  /** What is written before and after the items. */
  abstract readonly brackets: readonly [string, string];

  /** A new array. The items were shared when they were put in. */
  abstract toArray(): Value[];

  override display(): string {
    const [open, close] = this.brackets;
    return open + display(new List(this.toArray())).slice(1, -1) + close;
  }

  override iterate(): Iterator<Value> {
    return this.toArray().values();
  }
}
