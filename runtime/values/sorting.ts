/** Up to this length, the engine's own sort spends longer getting ready than this one takes. */
export const FEW_TO_SORT = 12;

/** A stable sort of the array itself. */
export function insertionSort<Item>(items: Item[], compare: (left: Item, right: Item) => number): Item[] {
  for (let i = 1; i < items.length; i++) {
    const item = items[i];
    let at = i;
    for (; at > 0 && compare(items[at - 1], item) > 0; at--) items[at] = items[at - 1];
    items[at] = item;
  }
  return items;
}

/** Sorts the array itself, which holds safe integers. */
export function sortInts(ints: number[]): number[] {
  if (ints.length <= FEW_TO_SORT) return insertionSort(ints, (left, right) => left - right);
  const inOrder = new (ints.every((int) => (int | 0) === int) ? Int32Array : Float64Array)(ints).sort();
  for (let i = 0; i < ints.length; i++) ints[i] = inOrder[i];
  return ints;
}

/** How many of the sorted numbers are less than the limit. */
export function countBelow(sorted: readonly number[], limit: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < limit) low = middle + 1;
    else high = middle;
  }
  return low;
}
