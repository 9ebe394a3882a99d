import { isExclusive, own, share } from "./container.js";
import { blankItems, List, NO_FLOATS, SHORT } from "./list.js";
import { grow, ITEM_BYTES, reserveCopy, spend } from "./meter.js";
import type { Value } from "./value.js";

function isInStore({ elsewhere, floats }: List): boolean {
  return elsewhere === null && floats === NO_FLOATS;
}

function copyItems(list: List, items: Value[], start: number): void {
  const { store } = list;
  const moves = isExclusive(list);
  for (let i = 0; i < store.length; i++) items[start + i] = moves ? store[i] : share(store[i]);
}

/** Pushing would leave room for a score of items more. */
function joinShort(first: List, second: List): List {
  const items = blankItems(first.length + second.length);
  reserveCopy(items.length * ITEM_BYTES);
  copyItems(first, items, 0);
  copyItems(second, items, first.length);
  return new List(items);
}

/** The items of both, at the cost of the shorter. Each must be the caller's own, or shared. */
export function joinLists(first: List, second: List): List {
  const prepends = 16 * first.length < second.length;
  const [base, added] = prepends ? [second, first] : [first, second];
  const { length } = added;
  grow(length * ITEM_BYTES, (base.length + length) * ITEM_BYTES);
  spend(length >> 2);
  const isWorthKeeping = isExclusive(base) && base.length > length;
  if (!isWorthKeeping && base.length + length <= SHORT && isInStore(first) && isInStore(second))
    return joinShort(first, second);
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
