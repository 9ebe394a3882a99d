// Long lists and dicts are copied lazily, and long strings remember their layout. Each must act as a plain copy does.
import { expect, test } from "vitest";
import { own, share } from "../../runtime/values/container.js";
import { Dict } from "../../runtime/values/dict.js";
import { List } from "../../runtime/values/list.js";
import { float, toDouble } from "../../runtime/values/numbers.js";
import { characterCount, concat, sliceCharacters } from "../../runtime/values/text.js";
import { fuzzSeeds, Random } from "../support/random.js";

const STEPS = 400;
const KEPT = 5;

/** Changes random members of a family of `[value, model]` pairs, and compares some on the way and all at the end. */
function grow(seed, first, change, check) {
  const random = new Random(seed);
  const family = [first(random)];
  for (let step = 0; step < STEPS; step++) {
    const at = random.below(family.length);
    const keepsOld = random.below(3) === 0;
    if (keepsOld) share(family[at][0]);
    const changed = change(random, ...family[at], step);
    family[!keepsOld ? at : family.length < KEPT ? family.length : random.below(KEPT)] = changed;
    if (random.below(4) === 0) check(random, ...random.pick(family), false);
  }
  for (const pair of family) check(random, ...pair, true);
}

test.for(fuzzSeeds(40))("lists that come from one another keep their own items (seed %i)", (seed) => {
  const item = seed % 3 === 0 ? (n) => float(n / 2) : (n) => n;
  const first = (random) => {
    const model = Array.from({ length: 40 + random.below(300) }, (_, i) => item(i));
    return [List.packing(model.slice()), model];
  };
  const change = (random, old, model, step) => {
    const [start, end] = [random.below(4), model.length - random.below(4)];
    if (model.length > 20 && random.below(6) === 0) return [old.section(start, end), model.slice(start, end)];
    const [list, value, index] = [own(old), item(1000 + step), random.below(model.length)];
    return random.oneOf(
      () => (list.set(index, value), [list, model.with(index, value)]),
      () => (list.push(value), [list, [...model, value]]),
      () => (list.prepend(value), [list, [value, ...model]]),
      () => (model.length > 20 ? (list.pop(), [list, model.slice(0, -1)]) : [list, model]),
      () => (model.length > 20 ? [list.narrow(start, end), model.slice(start, end)] : [list, model]),
    );
  };
  grow(seed, first, change, (random, list, model, isLast) => {
    const index = random.below(model.length);
    expect([list.length, toDouble(list.at(index))]).toEqual([model.length, toDouble(model[index])]);
    // Generated code reads this field without asking.
    if (index < list.store.length) expect(list.store[index]).toEqual(model[index]);
    if (isLast) expect(list.items).toEqual(model);
  });
});

test.for(fuzzSeeds(40))("dicts that come from one another keep their own entries (seed %i)", (seed) => {
  const keyOf = (n) => (seed % 2 === 0 ? n : `k${n}`);
  const first = () => {
    const model = new Map(Array.from({ length: 30 }, (_, i) => [keyOf(i), i]));
    return [Dict.from(model), model];
  };
  const change = (random, old, model, step) => {
    const [dict, key, changed] = [own(old), keyOf(random.below(60)), new Map(model)];
    for (const each of [dict, changed]) void (step % 3 === 0 ? each.delete(key) : each.set(key, step));
    return [dict, changed];
  };
  grow(seed, first, change, (random, dict, model, isLast) => {
    const key = keyOf(random.below(60));
    expect([dict.size, dict.get(key)]).toEqual([model.size, model.get(key)]);
    if (!isLast && random.below(8) > 0) return;
    const inOrder = [...model].sort(([a], [b]) => (a < b ? -1 : 1));
    expect(dict.entries()).toEqual(inOrder.map(([key, value]) => [`${key}`, value]));
  });
});

test.for(fuzzSeeds(20))("strings that are cut and joined count their characters (seed %i)", (seed) => {
  const letters = seed % 2 === 0 ? ["a", "é", "😀", "b"] : ["a", "b"];
  const piece = (random, most) => random.times(most, () => random.pick(letters));
  const first = (random) => ((model) => [model.join(""), model])(piece(random, 900));
  const change = (random, text, model) => {
    const [more, start, end] = [piece(random, 40), random.below(20), model.length - random.below(20)];
    return random.oneOf(
      () => [concat(text, more.join("")), [...model, ...more]],
      () => [concat(more.join(""), text), [...more, ...model]],
      () => (start < end ? [sliceCharacters(text, start, end), model.slice(start, end)] : [text, model]),
    );
  };
  grow(seed, first, change, (random, text, model) => {
    const start = random.below(model.length);
    expect(characterCount(text)).toBe(model.length);
    expect(sliceCharacters(text, start, start + 5)).toBe(model.slice(start, start + 5).join(""));
    expect(text).toBe(model.join(""));
  });
});
