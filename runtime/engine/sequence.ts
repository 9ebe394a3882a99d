import { fail } from "../syntax/errors.js";
import { native, type Builtin } from "../values/builtin.js";
import { share } from "../values/container.js";
import { List } from "../values/list.js";
import { grow, ITEM_BYTES, spend } from "../values/meter.js";
import { Opaque } from "../values/opaque.js";
import { isTruthy } from "../values/types.js";
import type { Value } from "../values/value.js";
import { NONE, some } from "../values/variant.js";
import type { Vm } from "../values/vm.js";

declare module "../values/native-types.js" {
  interface NativeTypes {
    generator: Sequence;
  }
}

/** What calling a generator function gives: values made one at a time, on demand. */
export class Sequence extends Opaque implements Iterator<Value> {
  readonly typeName = "generator";
  private running = false;

  /** `held` is whatever the source keeps alive, for the memory census. */
  constructor(
    private readonly source: Iterator<Value>,
    readonly held: readonly unknown[],
  ) {
    super();
  }

  next(): IteratorResult<Value> {
    if (this.running) fail("OPERATION_NOT_SUPPORTED", "A generator cannot ask itself for its next value");
    this.running = true;
    try {
      return this.source.next();
    } finally {
      this.running = false;
    }
  }

  override iterate(): Iterator<Value> {
    return this;
  }

  override method(name: string): Builtin | undefined {
    return METHODS.get(name);
  }

  override memberNames(): Iterable<string> {
    return METHODS.keys();
  }
}

function* itemsOf(sequence: Sequence, limit = Infinity): Generator<Value> {
  for (let taken = 0; taken < limit; taken++) {
    spend(1);
    const step = sequence.next();
    if (step.done) return;
    yield step.value;
  }
}

function derived(sequence: Sequence, argument: Value, make: () => Generator<Value>): Sequence {
  return new Sequence(make(), [sequence, argument]);
}

function collect(sequence: Sequence, vm: Vm): List {
  const list = new List([]);
  return vm.holding(list, () => {
    for (const item of itemsOf(sequence)) grow(4 * ITEM_BYTES, list.items.push(item) * ITEM_BYTES);
    return list;
  });
}

const METHODS = new Map(
  [
    native("next(self: generator) -> any", "`Some(value)`, or `None` at the end.", (self) => {
      const step = self.next();
      return step.done ? NONE : some(step.value);
    }),
    native("collect(self: generator) -> array", "All the remaining values.", collect),
    native("take(self: generator, count: int) -> generator", "At most `count` values.", (self, count) =>
      derived(self, null, () => itemsOf(self, count)),
    ),
    native(
      "skip(self: generator, count: int) -> generator",
      "The values after the first `count`.",
      (self, count) =>
        derived(self, null, function* () {
          let seen = 0;
          for (const item of itemsOf(self)) if (++seen > count) yield item;
        }),
    ),
    native("map(self: generator, f: func) -> generator", "What `f` makes of each value.", (self, f, vm) =>
      derived(self, f, function* () {
        for (const item of itemsOf(self)) yield vm.call(f, [item]);
      }),
    ),
    native("filter(self: generator, f: func) -> generator", "The values that `f` accepts.", (self, f, vm) =>
      derived(self, f, function* () {
        for (const item of itemsOf(self)) if (isTruthy(vm.call(f, [share(item)]))) yield item;
      }),
    ),
  ].map((method) => [method.name, method]),
);
