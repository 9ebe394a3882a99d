import { fail } from "../../syntax/errors.js";
import { native } from "../../values/builtin.js";
import { share } from "../../values/container.js";
import { blankItems, List } from "../../values/list.js";
import { grow, ITEM_BYTES, reserveItems } from "../../values/meter.js";
import type { Value, Visit } from "../../values/value.js";
import { Collection } from "../support/collection.js";
import { section } from "../support/lists.js";
import { METERED, UPDATES } from "../support/options.js";

/** A stretch of an array that is only ever appended to, so that a copy costs O(1) as both ends do. */
class Queue extends Collection {
  readonly typeName = "queue";

  constructor(
    private list = new List(blankItems(0)),
    private start = 0,
    private end = list.store.length,
  ) {
    super();
  }

  get brackets(): [string, string] {
    return ["Queue[", "]"];
  }

  get size(): number {
    return this.end - this.start;
  }

  get front(): Value {
    return this.size > 0 ? this.list.store[this.start] : null;
  }

  toArray(): Value[] {
    reserveItems(this.size);
    return this.list.store.slice(this.start, this.end);
  }

  override copy(): this {
    return new Queue(this.list, this.start, this.end) as this;
  }

  /** The queue must be owned, here and in `dequeue`. */
  enqueue(item: Value): Queue {
    const extendsInPlace = this.end === this.list.store.length && this.start <= this.size + 16;
    if (!extendsInPlace) this.restart(this.toArray());
    grow(ITEM_BYTES, (this.end + 1) * ITEM_BYTES);
    this.end = this.list.store.push(share(item));
    return this;
  }

  /** Gives `[rest, front]`. */
  dequeue(): List {
    const { front } = this;
    if (this.size > 1) this.start++;
    else this.restart(blankItems(0));
    return new List([this, front]);
  }

  override trace(visit: Visit): number {
    visit(this.list);
    return 0;
  }

  private restart(items: Value[]): void {
    this.list = new List(items);
    this.start = 0;
    this.end = items.length;
  }
}

function asQueue(value: Value): Queue {
  return value instanceof Queue ? value : new Queue();
}

export const queues = [
  native(
    "Queue(items?: any) -> any",
    "A queue of the array's items, the first at its front.",
    (list) => (list instanceof List ? new Queue(section(list.items, 0, list.items.length)) : new Queue()),
    METERED,
  ),
  native(
    "queue_enqueue(queue: any, item: any) -> any",
    "The queue with the item at its back.",
    (queue, item) => (queue instanceof Queue ? queue.enqueue(item) : new Queue()),
    UPDATES,
  ),
  native(
    "queue_dequeue(queue: any) -> array",
    "`[rest, front]`. The front of an empty queue is null.",
    (queue) => asQueue(queue).dequeue(),
    UPDATES,
  ),
  native(
    "queue_peek(queue: any) -> any",
    "The item at the front, or null.",
    (queue) => asQueue(queue).front,
    METERED,
  ),
  native(
    "queue_is_empty(queue: any) -> bool",
    "Whether the queue has no items.",
    (queue) => asQueue(queue).size === 0,
    METERED,
  ),
  native(
    "queue_size(queue: any) -> int",
    "The number of items.",
    (queue) =>
      queue instanceof Queue ? queue.size : fail("INVALID_ARGUMENT", "queue_size requires a Queue argument"),
    METERED,
  ),
  native(
    "queue_to_array(queue: any) -> array",
    "The items from front to back.",
    (queue) => new List(asQueue(queue).toArray()),
    METERED,
  ),
];
