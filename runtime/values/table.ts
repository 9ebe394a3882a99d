import { share } from "./container.js";
import { blankItems } from "./list.js";
import { ITEM_BYTES, reserveCopy } from "./meter.js";
import { thaw } from "./thaw.js";
import type { Value } from "./value.js";

/** A table entry takes about as much memory as this many array items. */
export const ENTRY_ITEMS = 5;
/** Up to this size, a copy takes less time than a journal. */
const SMALL = 4;
/** For each entry. The log keeps alive what it has, and an old twin keeps the log. */
const LONGEST_LOG = 12;

/** A key and what it had before, undefined for nothing, for each change. */
type Log<Key, Held> = (Key | Held | undefined)[];

/** A Map that is copied lazily, as a list is: see list-journal.ts. */
export class Table<Key, Held> {
  /** Not null while twins look at the same map. */
  log: Log<Key, Held> | null = null;
  /** The log's length and the map's size when the map last held this table's entries. */
  private position = 0;
  private count = 0;
  /** How many more changes it logs before it takes its twins for dead, and gets a map of its own. */
  private changesLeft = 0;

  constructor(public map = new Map<Key, Held>()) {}

  get size(): number {
    return this.log === null ? this.map.size : this.count;
  }

  get(key: Key): Held | undefined {
    if (this.log !== null && this.position !== this.log.length) this.catchUp(this.log);
    return this.map.get(key);
  }

  /** Undefined removes the key. */
  set(key: Key, held: Held | undefined): void {
    if (this.log !== null && this.isWornOut(this.log)) this.detach(this.log);
    if (this.log !== null && this.position !== this.log.length) this.catchUp(this.log);
    this.write(key, held);
  }

  /** Sets a key that `get` has just found to have `before`. */
  replace(key: Key, held: Held, before: Held): void {
    if (this.log !== null && this.isWornOut(this.log)) this.detach(this.log);
    this.map.set(key, held);
    if (this.log !== null) this.position = this.log.push(key, before);
  }

  /** A map that no twin can change, to walk. */
  whole(): Map<Key, Held> {
    if (this.log !== null) this.detach(this.log);
    return this.map;
  }

  copy(): Table<Key, Held> {
    if (this.log === null) {
      if (this.map.size <= SMALL) return new Table(this.copied(this.map));
      this.log = blankItems(0) as Log<Key, Held>;
      this.position = 0;
      this.count = this.map.size;
    }
    const twin = new Table(this.map);
    twin.log = this.log;
    twin.position = this.position;
    twin.count = this.count;
    twin.changesLeft = this.changesLeft = this.count;
    return twin;
  }

  private write(key: Key, held: Held | undefined): void {
    const { log, map } = this;
    const before = log === null ? undefined : map.get(key);
    if (held === undefined) map.delete(key);
    else map.set(key, held);
    if (log === null) return;
    this.position = log.push(key, before);
    this.count = map.size;
  }

  private isWornOut(log: Log<Key, Held>): boolean {
    return --this.changesLeft < 0 || log.length > LONGEST_LOG * this.count + 64;
  }

  private catchUp(log: Log<Key, Held>): void {
    const { position } = this;
    const end = log.length;
    if (end - position > 2 * this.count + 32 || end > LONGEST_LOG * this.count + 64) return this.detach(log);
    for (let at = end - 2; at >= position; at -= 2) this.write(log[at] as Key, log[at + 1] as Held);
  }

  private detach(log: Log<Key, Held>): void {
    const map = this.copied(this.map);
    for (let at = log.length - 2; at >= this.position; at -= 2) {
      if (log[at + 1] === undefined) map.delete(log[at] as Key);
      else map.set(log[at] as Key, share(log[at + 1] as Value) as Held);
    }
    this.map = map;
    this.log = null;
  }

  private copied(map: Map<Key, Held>): Map<Key, Held> {
    reserveCopy(map.size * ENTRY_ITEMS * ITEM_BYTES);
    const twin = new Map<Key, Held>();
    map.forEach((held, key) => twin.set(key, share(held as Value) as Held));
    return twin;
  }
}
thaw(new Table());
