import { Container, inherit, shareAll } from "./container.js";
import { reserveItems } from "./meter.js";
import type { Value } from "./value.js";

/** A script's array. */
export class List implements Container {
  aliases = 0;

  constructor(public items: Value[]) {}

  /** For generated code: V8 answers this from the check that reading `items` needs anyway, unlike `instanceof`. */
  get isList(): true {
    return true;
  }

  copy(): this {
    reserveItems(this.items.length);
    return new List(shareAll(this.items)) as this;
  }
}
inherit(List, Container);
