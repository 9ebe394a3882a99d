// What a variable, or a part of a value, is thought to hold. Guesses only ever grow.
import type { Routine } from "../../analysis/plan.js";
import { Kind } from "../profile.js";

/** Beyond so many origins, a guess is that the value may be anything. */
const MAX_ORIGINS = 24;
/** The key of the parts that have no fixed one. */
export const ANY_PART = null;
export type PartKey = string | typeof ANY_PART;

/** Counts changes to all guesses, so that a search can tell when it is over. */
export const growth = { count: 0 };

/** All the collections, cells or functions that one step makes. */
export class Origin {
  readonly parts = new Map<PartKey, Guess>();

  /** A struct has a `name`, and its `keys` if they are known. A variant's `name` is its tag. */
  constructor(
    readonly kind: number,
    readonly about: { name?: string; keys?: readonly string[]; routine?: Routine } = {},
  ) {}

  part(key: PartKey): Guess {
    return this.parts.get(key) ?? (this.parts.set(key, new Guess()).get(key) as Guess);
  }
}

export class Guess {
  kinds = 0;
  readonly origins = new Set<Origin>();
  /** Whether it may be a collection or a function of which nothing is known. */
  hasStrangers = false;

  static of(kinds: number): Guess {
    return Object.assign(new Guess(), { kinds, hasStrangers: (kinds & Kind.OBJECT) !== 0 });
  }

  static from(origin: Origin): Guess {
    const guess = new Guess();
    guess.kinds = origin.kind;
    guess.origins.add(origin);
    return guess;
  }

  get isUnknown(): boolean {
    return this.kinds === Kind.ALL;
  }

  /** With `counts`, it is one that is kept, and growing is noted. */
  add(other: Guess, counts = true): this {
    const { kinds, hasStrangers, origins } = this;
    const { size } = origins;
    this.kinds |= other.kinds;
    this.hasStrangers ||= other.hasStrangers;
    for (const origin of other.origins) {
      if (origins.size < MAX_ORIGINS) origins.add(origin);
      else this.hasStrangers ||= !origins.has(origin);
    }
    if (counts && (this.kinds !== kinds || this.hasStrangers !== hasStrangers || origins.size > size))
      growth.count++;
    return this;
  }

  /** What is under the key, in the origins that pass the test. */
  read(key: PartKey, isMeant: (origin: Origin) => boolean = () => true): Guess {
    const found = Guess.of(this.hasStrangers ? Kind.ALL : this.kinds & Kind.STRING);
    for (const origin of this.origins) {
      if (!isMeant(origin)) continue;
      for (const [held, part] of origin.parts)
        if (key === ANY_PART || held === ANY_PART || held === key) found.add(part, false);
    }
    return found;
  }

  write(key: PartKey, value: Guess): this {
    for (const origin of this.origins) origin.part(key).add(value);
    return this;
  }
}
