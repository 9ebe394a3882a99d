import { isExclusive, own, share } from "./container.js";
import type { List } from "./list.js";
import { grow, ITEM_BYTES, spend } from "./meter.js";

/** The items of both, at the cost of the shorter. Each must be the caller's own, or shared. */
export function joinLists(first: List, second: List): List {
  const prepends = 16 * first.length < second.length;
  const [base, added] = prepends ? [second, first] : [first, second];
  const { length } = added;
  grow(length * ITEM_BYTES, (base.length + length) * ITEM_BYTES);
  spend(length >> 2);
  const moves = isExclusive(added);
  const joined = own(base) as List;
  // Reading the items first keeps two versions of one list from undoing each other at every step.
  const items = length === 1 ? [added.at(0)] : added.items;
  for (let i = 0; i < length; i++) {
    const item = items[prepends ? length - 1 - i : i];
    if (!moves) share(item);
    if (prepends) joined.prepend(item);
    else joined.push(item);
  }
  return joined;
}
