import { fail } from "../../syntax/errors.js";
import { native } from "../../values/builtin.js";
import { share } from "../../values/container.js";
import { List } from "../../values/list.js";
import { grow, reserveItems, spend } from "../../values/meter.js";
import type { Value, Visit } from "../../values/value.js";
import { Collection } from "../support/collection.js";
import { pair } from "../support/lists.js";
import { METERED } from "../support/options.js";

const LINK_BYTES = 72;

/** A linked list, so that pushing and popping cost O(1) however many places hold the stack. */
class Stack extends Collection {
  readonly typeName = "stack";
  readonly size: number;

  constructor(
    readonly top: Value = null,
    readonly below?: Stack,
  ) {
    super();
    this.size = below ? below.size + 1 : 0;
    grow(LINK_BYTES, this.size * LINK_BYTES);
  }

  get brackets(): [string, string] {
    return ["Stack[", "]"];
  }

  toArray(): Value[] {
    reserveItems(this.size);
    const items: Value[] = [];
    for (let { top, below } = this as Stack; below; { top, below } = below) items.push(top);
    return items.reverse();
  }

  override trace(visit: Visit): number {
    visit(this.top);
    visit(this.below);
    return 0;
  }
}

function asStack(value: Value): Stack {
  return value instanceof Stack ? value : new Stack();
}

function pushed(stack: Stack, item: Value): Stack {
  spend(1);
  return new Stack(share(item), stack);
}

export const stacks = [
  native(
    "Stack(items?: any) -> any",
    "A stack of the array's items, the last on top.",
    (list) => (list instanceof List ? list.items : []).reduce(pushed, new Stack()),
    METERED,
  ),
  native(
    "stack_push(stack: any, item: any) -> any",
    "The stack with the item on top.",
    (stack, item) => (stack instanceof Stack ? pushed(stack, item) : new Stack()),
    METERED,
  ),
  native(
    "stack_pop(stack: any) -> array",
    "`[rest, top]`. The top of an empty stack is null.",
    (stack) => pair(asStack(stack).below ?? new Stack(), asStack(stack).top),
    METERED,
  ),
  native(
    "stack_peek(stack: any) -> any",
    "The item on top, or null.",
    (stack) => asStack(stack).top,
    METERED,
  ),
  native(
    "stack_is_empty(stack: any) -> bool",
    "Whether the stack has no items.",
    (stack) => asStack(stack).size === 0,
    METERED,
  ),
  native(
    "stack_size(stack: any) -> int",
    "The number of items.",
    (stack) =>
      stack instanceof Stack ? stack.size : fail("INVALID_ARGUMENT", "stack_size requires a Stack argument"),
    METERED,
  ),
  native(
    "stack_to_array(stack: any) -> array",
    "The items from bottom to top.",
    (stack) => new List(asStack(stack).toArray()),
    METERED,
  ),
];
