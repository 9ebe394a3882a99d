import { Container, GUARDED, inherit, share, shareEach } from "./container.js";
import { Journal, Window } from "./list-journal.js";
import { ITEM_BYTES, reserveCopy } from "./meter.js";
import { float, isFloat, toDouble, type Float } from "./numbers.js";
import { thaw } from "./thaw.js";
import type { Value } from "./value.js";

/** Up to this length, a copy takes less time than a journal. */
export const SHORT = 48;
const BLANKS: Value[] = [null];
while (BLANKS.length < SHORT) BLANKS.push(null);

/** An array of nulls. V8 has several kinds of array, and code that meets only this most general one stays quick. */
export function blankItems(count: number): Value[] {
  const items = BLANKS.slice(0, count);
  while (items.length < count) items.push(null);
  return items;
}

/** Stand in the fields that a list is not using. Any index is past their end, and nothing writes to them. */
export const NO_ITEMS = blankItems(0);
export const NO_FLOATS: number[] = [0.5].slice(1);

/** How many copies are made at once after one that a journal only put off, and before floats are boxed for one. */
const PROMPT_COPIES = 8;
/** In place of that count: native code has the very array, which no other list may then come to change. */
const EXPOSED = -1;

/** Items that are not in the list's own fields. */
export interface Elsewhere {
  readonly length: number;
  /** A new array of them. */
  extract(): Value[];
}

/**
 * A script's array. Its items are in one of three places: `store`; `floats`, unboxed, if it has had nothing but
 * floats; or elsewhere. Generated code tries a field first, and calls a method when it finds nothing there.
 */
export class List implements Container {
  aliases = 0;
  floats = NO_FLOATS;
  elsewhere: Elsewhere | null = null;
  private promptCopies = 0;

  constructor(public store: Value[]) {}

  static ofFloats(floats: number[]): List {
    const list = new List(NO_ITEMS);
    list.floats = floats;
    list.promptCopies = PROMPT_COPIES;
    return list;
  }

  /** Takes over the array, and unboxes it if it is all floats. */
  static packing(items: Value[]): List {
    return new List(NO_ITEMS).adopt(items);
  }

  static deferred(elsewhere: Elsewhere): List {
    const list = new List(NO_ITEMS);
    list.aliases = GUARDED;
    list.elsewhere = elsewhere;
    return list;
  }

  /** For generated code: V8 answers this from the check that reading a field needs anyway, unlike `instanceof`. */
  get isList(): true {
    return true;
  }

  get length(): number {
    return this.elsewhere === null ? this.store.length || this.floats.length : this.elsewhere.length;
  }

  /** All the items, to read, or to fill a list that no script has seen. It may take as long as a copy. */
  get items(): Value[] {
    if (this.elsewhere !== null) this.detach();
    if (this.floats === NO_FLOATS) {
      this.promptCopies = EXPOSED;
    } else if (this.store === NO_ITEMS) {
      this.store = this.boxedFloats();
      this.aliases |= GUARDED;
    }
    return this.store;
  }

  /** All the items, to rearrange. The list must be owned. */
  edit(): Value[] {
    if (this.elsewhere !== null) this.detach();
    if (this.floats !== NO_FLOATS) this.box();
    return this.store;
  }

  /** The index must be in range. */
  at(index: number): Value {
    if (index < this.store.length) return this.store[index];
    const window = this.window();
    if (window !== null) return window.read(index);
    return this.floats === NO_FLOATS ? this.store[index] : float(this.floats[index]);
  }

  set(index: number, value: Value): void {
    const window = this.windowToChange();
    if (window !== null) window.write(index, value);
    else if (this.floats !== NO_FLOATS && isFloat(value)) this.floats[index] = toDouble(value as Float);
    else this.edit()[index] = value;
  }

  push(value: Value): void {
    const window = this.windowToChange();
    if (window !== null) window.push(value);
    else if (this.store.length > 0 || !isFloat(value)) this.edit().push(value);
    else if (this.floats !== NO_FLOATS) this.floats.push(toDouble(value as Float));
    else this.adopt([value]);
  }

  /** The list must not be empty. */
  pop(): Value {
    const window = this.windowToChange();
    if (window !== null) return share(window.pop());
    return this.floats === NO_FLOATS ? (this.store.pop() as Value) : float(this.floats.pop() as number);
  }

  prepend(value: Value): void {
    if (this.length <= 4 * SHORT) return void this.edit().unshift(value);
    let window = this.windowToChange();
    if (window === null || window.start === 0) {
      const items = this.edit();
      const room = blankItems(items.length >> 1);
      reserveCopy(items.length * ITEM_BYTES);
      this.store = NO_ITEMS;
      window = this.lookThrough(new Journal(room.concat(items)), room.length, items.length);
    }
    window.prepend(value);
  }

  /** Drops the items before `start` and from `end` on. The list must be owned. */
  narrow(start: number, end: number): this {
    const items = this.floats === NO_FLOATS ? this.store : this.floats;
    if (this.aliases !== 0 || (start > 0 && (start > 1 || items.length > SHORT)))
      return this.section(start, end);
    while (items.length > end) items.pop();
    if (start > 0) items.shift();
    return this;
  }

  /** The items from `start` up to `end`, both within the list, as a list of their own. */
  section(start: number, end: number): this {
    const length = end - start;
    const journal = length > SHORT && 2 * length >= this.length ? this.journal(length) : null;
    if (journal !== null) {
      const twin = new List(NO_ITEMS);
      const window = this.elsewhere as Window;
      twin.lookThrough(journal, window.start + start, length).position = window.position;
      return twin as this;
    }
    reserveCopy(length * ITEM_BYTES);
    const window = this.window();
    if (this.floats !== NO_FLOATS) return this.twin(List.ofFloats(this.floats.slice(start, end)));
    const items = window === null ? this.store.slice(start, end) : window.slice(start, end);
    return this.twin(new List(shareEach(items)));
  }

  copy(): this {
    const { store } = this;
    if (this.elsewhere !== null || this.floats !== NO_FLOATS || store.length > SHORT)
      return this.section(0, this.length);
    reserveCopy(store.length * ITEM_BYTES);
    return new List(shareEach(store.slice())) as this;
  }

  /** Brings the items into its own fields. */
  detach(): void {
    const items = (this.elsewhere as Elsewhere).extract();
    if (this.elsewhere instanceof Window) this.elsewhere.leave();
    this.elsewhere = null;
    this.aliases &= ~GUARDED;
    this.adopt(items);
  }

  /** Every line runs each time, since V8 undoes its work on a caller when one first runs. */
  private twin(list: List): this {
    const had = this.promptCopies;
    const fewer = had - 1;
    const fresh = list.promptCopies;
    this.promptCopies = had > 0 ? fewer : had;
    list.promptCopies = had > 0 ? fewer : fresh;
    return list as this;
  }

  /** The journal through which a twin of that length can have the same items, unless it is better to copy them. */
  private journal(twinLength: number): Journal | null {
    if (this.promptCopies > 0) return null;
    const window = this.window();
    if (window !== null) return 4 * twinLength >= window.journal.items.length ? window.journal : null;
    if (this.floats !== NO_FLOATS || this.promptCopies === EXPOSED) {
      reserveCopy(this.length * ITEM_BYTES);
      this.store = this.edit().slice();
      this.promptCopies = 0;
    }
    const journal = new Journal(this.store);
    journal.holder = this;
    this.lookThrough(journal, 0, this.store.length);
    return journal;
  }

  private lookThrough(journal: Journal, start: number, length: number): Window {
    this.aliases |= GUARDED;
    return (this.elsewhere = new Window(journal, start, length));
  }

  /** Its window, up to date, or null when the items are now in its own fields. */
  private window(): Window | null {
    const { elsewhere } = this;
    if (elsewhere === null) return null;
    if (elsewhere instanceof Window) {
      if (elsewhere.catchUp(this)) return elsewhere;
      if (elsewhere.isWornOut) this.promptCopies = PROMPT_COPIES;
    }
    reserveCopy(elsewhere.length * ITEM_BYTES);
    this.detach();
    return null;
  }

  private windowToChange(): Window | null {
    if ((this.aliases & GUARDED) === 0) return null;
    const window = this.window();
    if (window !== null) return window.claim(this);
    if (this.floats !== NO_FLOATS) this.store = NO_ITEMS;
    this.aliases &= ~GUARDED;
    return null;
  }

  private adopt(items: Value[]): this {
    if (items.length === 0 || !items.every(isFloat)) {
      this.store = items;
    } else {
      this.store = NO_ITEMS;
      this.floats = NO_FLOATS.slice();
      this.promptCopies = PROMPT_COPIES;
      for (let i = 0; i < items.length; i++) this.floats.push(toDouble(items[i] as Float));
    }
    return this;
  }

  private boxedFloats(): Value[] {
    const items: Value[] = [];
    for (let i = 0; i < this.floats.length; i++) items.push(float(this.floats[i]));
    return items;
  }

  private box(): void {
    if (this.store === NO_ITEMS) this.store = this.boxedFloats();
    this.floats = NO_FLOATS;
    this.aliases &= ~GUARDED;
  }
}
inherit(List, Container);
thaw(new List(NO_ITEMS));
