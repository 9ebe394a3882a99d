// A long list is not copied when it is asked to be. The twins look at one array, and a journal notes what each
// change overwrote, so any of them can put the array back as it knew it. One that has done so much of this that a
// copy would have been cheaper makes that copy. A change so costs what it changes, and never much more than a copy.
import { shareEach } from "./container.js";
import { blankItems, NO_ITEMS, type Elsewhere, type List } from "./list.js";
import type { Value } from "./value.js";

/** A step through a window takes about as long as copying this many items. */
const STEP_COST = 4;
/** A window this near the array's end makes it end there, so that generated code can read it directly. */
const NEAR_END = 4;

export class Journal {
  /** An index and what was there before, for each change. An append overwrites nothing, so it has no entry. */
  readonly log = blankItems(0);
  /** The one list whose `store` is `items`. */
  holder: List | null = null;

  constructor(readonly items: Value[]) {}

  write(index: number, value: Value): void {
    if (index < this.items.length) this.log.push(index, this.items[index]);
    this.items[index] = value;
  }

  truncate(length: number): void {
    const { items } = this;
    while (items.length > length) this.log.push(items.length - 1, items.pop() as Value);
  }

  evict(): void {
    if (this.holder !== null) this.holder.store = NO_ITEMS;
    this.holder = null;
  }
}

/** One list's stretch of a journal's array, as it was when the log was `position` long. */
export class Window implements Elsewhere {
  position: number;
  private stepsLeft: number;

  constructor(
    readonly journal: Journal,
    public start: number,
    public length: number,
  ) {
    this.position = journal.log.length;
    this.stepsLeft = 8 + ((length / STEP_COST) | 0);
  }

  /** Whether this list alone has done a copy's worth of work, as the next twin is then likely to. */
  get isWornOut(): boolean {
    return this.stepsLeft < 0;
  }

  /** Makes the array hold its items, unless it is time to copy them. Undoing is itself logged, for the others. */
  catchUp(list: List): boolean {
    const { journal, position } = this;
    const { log, items } = journal;
    const end = log.length;
    if (--this.stepsLeft < 0 || (2 * end - position) * STEP_COST > 2 * items.length + 256) return false;
    if (position < end) {
      journal.evict();
      for (let at = end - 2; at >= position; at -= 2) journal.write(log[at] as number, log[at + 1]);
    }
    if (journal.holder !== list && this.start === 0 && items.length - this.length <= NEAR_END) {
      journal.evict();
      journal.truncate(this.length);
      journal.holder = list;
      list.store = items;
    }
    this.position = log.length;
    return true;
  }

  /** Before a change, which no other list may see. */
  claim(list: List): this {
    if (this.journal.holder !== list) this.journal.evict();
    return this;
  }

  read(index: number): Value {
    return this.journal.items[this.start + index];
  }

  slice(start: number, end: number): Value[] {
    return this.journal.items.slice(this.start + start, this.start + end);
  }

  write(index: number, value: Value): void {
    this.journal.write(this.start + index, value);
    this.position = this.journal.log.length;
  }

  push(value: Value): void {
    this.write(this.length++, value);
  }

  pop(): Value {
    const last = this.read(--this.length);
    if (this.journal.holder !== null) this.journal.truncate(this.length);
    this.position = this.journal.log.length;
    return last;
  }

  /** There must be room before the start. */
  prepend(value: Value): void {
    this.start--;
    this.length++;
    this.write(0, value);
  }

  extract(): Value[] {
    const { start, length } = this;
    const { log } = this.journal;
    const items = this.slice(0, length);
    for (let at = log.length - 2; at >= this.position; at -= 2) {
      const index = (log[at] as number) - start;
      if (index >= 0 && index < length) items[index] = log[at + 1];
    }
    return shareEach(items);
  }

  leave(): void {
    if (this.journal.holder?.elsewhere === this) this.journal.holder = null;
  }
}
