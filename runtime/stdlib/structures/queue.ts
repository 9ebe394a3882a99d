import { fail } from "../../syntax/errors.js";
import { native } from "../../values/builtin.js";
import { share } from "../../values/container.js";
import { List } from "../../values/list.js";
import { grow, ITEM_BYTES, reserveItems } from "../../values/meter.js";
import type { Value, Visit } from "../../values/value.js";
import { Collection } from "../support/collection.js";
import { pair, section } from "../support/lists.js";
import { METERED } from "../support/options.js";

/**
 * A stretch of an array that is only ever appended to. `queue_dequeue` returns its queue inside a pair, which
 * copy-on-write would copy whole each time; this way both ends cost O(1).
 */
class Queue extends Collection {
  readonly typeName = "queue";

  constructor(
    private readonly store = new List([]),
    private readonly start = 0,
    private readonly end = store.items.length,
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
    return this.size > 0 ? this.store.items[this.start] : null;
  }

  toArray(): Value[] {
    reserveItems(this.size);
    return this.store.items.slice(this.start, this.end);
  }

  enqueue(item: Value): Queue {
    const extendsInPlace = this.end === this.store.items.length && this.start <= this.size + 16;
    const store = extendsInPlace ? this.store : new List(this.toArray());
    grow(ITEM_BYTES, store.items.push(share(item)) * ITEM_BYTES);
    return new Queue(store, extendsInPlace ? this.start : 0);
  }

  dequeue(): Queue {
    return this.size > 1 ? new Queue(this.store, this.start + 1, this.end) : new Queue();
  }

  override trace(visit: Visit): number {
    visit(this.store);
    return 0;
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
    METERED,
  ),
  native(
    "queue_dequeue(queue: any) -> array",
    "`[rest, front]`. The front of an empty queue is null.",
    (queue) => pair(asQueue(queue).dequeue(), asQueue(queue).front),
    METERED,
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
