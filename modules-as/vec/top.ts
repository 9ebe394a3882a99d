function valueAt(values: usize, index: i32): f64 {
  return load<f64>(values + ((<usize>index) << 3));
}

/** Of two equal values, the later one ranks lower. */
function ranksLower(values: usize, a: i32, b: i32): bool {
  return valueAt(values, a) < valueAt(values, b) || (valueAt(values, a) == valueAt(values, b) && a > b);
}

/** Puts `index` in the heap from `slot` down. The heap's root is its lowest rank. */
function siftDown(values: usize, heap: i32[], size: i32, slot: i32, index: i32): void {
  for (let child = slot * 2 + 1; child < size; slot = child, child = slot * 2 + 1) {
    if (child + 1 < size && ranksLower(values, heap[child + 1], heap[child])) child++;
    if (!ranksLower(values, heap[child], index)) break;
    heap[slot] = heap[child];
  }
  heap[slot] = index;
}

/** The first index from `from` whose value is above `floor`, or else `length`. Most values are skipped here. */
function nextAbove(values: usize, from: i32, length: i32, floor: f64): i32 {
  const floors = f64x2.splat(floor);
  for (; from + 8 <= length; from += 8) {
    const at = values + ((<usize>from) << 3);
    const first = v128.or(f64x2.gt(v128.load(at), floors), f64x2.gt(v128.load(at, 16), floors));
    const second = v128.or(f64x2.gt(v128.load(at, 32), floors), f64x2.gt(v128.load(at, 48), floors));
    if (v128.any_true(v128.or(first, second))) break;
  }
  while (from < length && !(valueAt(values, from) > floor)) from++;
  return from;
}

/** The indexes of the k largest values, largest first. NaN is never among them. */
export function topIndexes(values: usize, length: i32, k: i64): i32[] {
  const heap = new Array<i32>();
  let next = 0;
  for (; next < length && heap.length < k; next++) if (!isNaN(valueAt(values, next))) heap.push(next);
  const size = heap.length;
  if (size == 0) return heap;
  for (let slot = size / 2; slot >= 0; slot--) siftDown(values, heap, size, slot, heap[slot]);
  while ((next = nextAbove(values, next, length, valueAt(values, heap[0]))) < length) {
    siftDown(values, heap, size, 0, next++);
  }
  for (let last = size - 1; last > 0; last--) {
    const lowest = heap[0];
    siftDown(values, heap, last, 0, heap[last]);
    heap[last] = lowest;
  }
  return heap;
}
