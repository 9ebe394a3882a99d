// A call that has to wait its turn gets the host's data as it was when the call was made. The host may reuse an object at once.
import { checkHostValue } from "./result-size.js";
import { shapeOf, Snapshot, type Shape } from "./shapes.js";

function copy(value: unknown, depth: number): unknown {
  if (typeof value !== "object" || value === null) return value;
  const shape = shapeOf(value);
  if (shape.kind === "opaque") return value;
  // Asking a thenable again would start its work again.
  if (shape.kind === "promise") return shape.promise;
  checkHostValue(value, depth);
  const inner = (item: unknown): unknown => copy(item, depth + 1);
  const kept: Shape =
    shape.kind === "bytes"
      ? { kind: "bytes", bytes: shape.bytes.slice() }
      : shape.kind === "dict"
        ? { kind: "dict", entries: shape.entries.map(([key, item]) => [key, inner(item)]) }
        : { ...shape, items: Array.from(shape.items, inner) };
  return new Snapshot(() => kept);
}

/** What is wrong with the value is thrown when it crosses, so the call fails as one that did not wait would. */
export function snapshotOf(value: unknown): unknown {
  try {
    return copy(value, 0);
  } catch (thrown) {
    return new Snapshot(() => {
      throw thrown;
    });
  }
}

export type Taker = () => readonly unknown[];

/** Starts work that takes the values when its turn comes. They are copied only if that is not at once. */
export function handOver<Result>(values: readonly unknown[], start: (take: Taker) => Result): Result {
  let isTaken = false;
  const result = start(() => ((isTaken = true), values));
  if (!isTaken) values = Array.from(values, snapshotOf);
  return result;
}
