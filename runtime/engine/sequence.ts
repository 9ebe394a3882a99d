import { fail } from "../syntax/errors.js";
import { native, type Builtin } from "../values/builtin.js";
import { calling } from "../values/calling-builtin.js";
import { share } from "../values/container.js";
import { List } from "../values/list.js";
import { grow, ITEM_BYTES, spend } from "../values/meter.js";
import { Opaque } from "../values/opaque.js";
import { isTruthy } from "../values/types.js";
import { proceed, resultOf, Unfinished, type Attempt, type Work } from "../values/unfinished.js";
import type { Value } from "../values/value.js";
import { NONE, some } from "../values/variant.js";
import type { Vm } from "../values/vm.js";

declare module "../values/native-types.js" {
  interface NativeTypes {
    generator: Sequence;
  }
}

class End extends Opaque {
  readonly typeName = "end";
}

/** What comes after the last item. No script ever holds it. */
export const END: Value = new End();

export function failAskedTwice(): never {
  fail("OPERATION_NOT_SUPPORTED", "A generator cannot ask itself for its next value");
}

/** Values made one at a time, on demand. */
export class Sequence extends Opaque {
  readonly typeName = "generator";

  /** `pull` gives the next value, or END. `held` is whatever that keeps alive, for the memory census. */
  constructor(
    readonly pull: () => Attempt,
    readonly held: readonly unknown[],
  ) {
    super();
  }

  override method(name: string): Builtin | undefined {
    return METHODS.get(name);
  }

  override memberNames(): Iterable<string> {
    return METHODS.keys();
  }
}

interface Stage {
  readonly limit?: number;
  readonly callee?: Value;
  /** What comes of an item and the callee's answer for it, if anything. */
  give(item: Value, answer: Value): Value | undefined;
}

function derived(source: Sequence, vm: Vm, { limit = Infinity, callee, give }: Stage): Sequence {
  let isAsked = false;
  function* work(): Work {
    try {
      for (let taken = 0; taken < limit; taken++) {
        spend(1);
        const pulled = source.pull();
        const item = pulled instanceof Unfinished ? yield pulled : pulled;
        if (item === END) break;
        const answer = callee ? vm.attempt(callee, [item]) : null;
        const given = give(item, answer instanceof Unfinished ? yield answer : answer);
        if (given === undefined) continue;
        isAsked = false;
        yield given;
      }
      return END;
    } finally {
      limit = 0;
      isAsked = false;
    }
  }
  const values = work();
  return new Sequence(() => {
    if (isAsked) failAskedTwice();
    if (limit <= 0) return END;
    isAsked = true;
    return proceed(values);
  }, [source, callee]);
}

function* collect(sequence: Sequence, list: List): Work {
  for (;;) {
    spend(1);
    const pulled = sequence.pull();
    const item = pulled instanceof Unfinished ? yield pulled : pulled;
    if (item === END) return list;
    grow(4 * ITEM_BYTES, list.items.push(item) * ITEM_BYTES);
  }
}

const METHODS = new Map(
  [
    calling("next(self: generator) -> any", "`Some(value)`, or `None` at the end.", function* (self) {
      const item = yield* resultOf(self.pull());
      return item === END ? NONE : some(item);
    }),
    calling("collect(self: generator) -> array", "All the remaining values.", (self, vm) => {
      const list = new List([]);
      return vm.rooted([list], collect(self, list));
    }),
    native("take(self: generator, count: int) -> generator", "At most `count` values.", (self, limit, vm) =>
      derived(self, vm, { limit, give: (item) => item }),
    ),
    native(
      "skip(self: generator, count: int) -> generator",
      "The values after the first `count`.",
      (self, count, vm) => derived(self, vm, { give: (item) => (count-- > 0 ? undefined : item) }),
    ),
    native(
      "map(self: generator, f: func) -> generator",
      "What `f` makes of each value.",
      (self, callee, vm) => derived(self, vm, { callee, give: (_, answer) => answer }),
    ),
    native(
      "filter(self: generator, f: func) -> generator",
      "The values that `f` accepts.",
      (self, callee, vm) =>
        derived(self, vm, { callee, give: (item, answer) => (isTruthy(answer) ? share(item) : undefined) }),
    ),
  ].map((method) => [method.name, method]),
);
