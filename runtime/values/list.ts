import { Container, shareAll } from "./container.js";
import { reserveItems } from "./meter.js";
import type { Value } from "./value.js";

/** A script's array. */
export class List extends Container {
  constructor(public items: Value[]) {
    super();
  }

  copy(): this {
    reserveItems(this.items.length);
    return new List(shareAll(this.items)) as this;
  }
}
