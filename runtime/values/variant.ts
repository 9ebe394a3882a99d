import { Container, inherit } from "./container.js";
import { intern } from "./text-layout.js";
import { thaw } from "./thaw.js";
import type { Value } from "./value.js";

/** Modules can invent tags without end. */
const MAX_CASES = 4096;
const cases = new Map<string, Case[]>();

/** A tag, with the number of values that go with it. */
export class Case {
  readonly tag: string;
  /** What a pattern may call it: `Circle`, and `Shape::Circle`. They are interned, so they compare by address. */
  readonly name: string;
  readonly qualifiedName: string;
  /** What `?` makes of it: true to go on, false to return, and undefined for neither. */
  readonly succeeded: boolean | undefined;

  private constructor(
    tag: string,
    readonly size: number,
  ) {
    this.tag = intern(tag);
    const parts = tag.split("::");
    this.name = intern(parts.slice(-1).join());
    this.qualifiedName = intern(parts.slice(-2).join("::"));
    this.succeeded =
      tag === "Ok" || tag === "Some" ? true : tag === "Err" || tag === "None" ? false : undefined;
  }

  static of(tag: string, size: number): Case {
    if (size > 16 || tag.length > 256) return new Case(tag, size);
    if (cases.size >= MAX_CASES) cases.clear();
    let sizes = cases.get(tag);
    if (!sizes) cases.set(tag, (sizes = []));
    return (sizes[size] ??= new Case(tag, size));
  }
}

/** `Ok(x)`, `Err(x)`, `Some(x)`, `None` or `Enum::Case(...)`. It never changes, but its values can be moved out. */
export class Variant implements Container {
  aliases = 0;

  constructor(
    readonly kind: Case,
    readonly first: Value,
    readonly second: Value,
    readonly others: readonly Value[] | null,
  ) {}

  static of(tag: string | Case, payload: readonly Value[]): Variant {
    const kind = typeof tag === "string" ? Case.of(tag, payload.length) : tag;
    return new Variant(kind, payload[0] ?? null, payload[1] ?? null, kind.size > 2 ? payload.slice(2) : null);
  }

  /** For generated code; see `List.isList`. */
  get isVariant(): true {
    return true;
  }

  get tag(): string {
    return this.kind.tag;
  }

  /** The array is new. */
  get payload(): Value[] {
    return [this.first, this.second].slice(0, this.kind.size).concat(this.others ?? []);
  }

  at(index: number): Value {
    return index === 0 ? this.first : index === 1 ? this.second : (this.others as Value[])[index - 2];
  }

  copy(): this {
    return this;
  }
}
inherit(Variant, Container);
thaw(Variant.of("None", []));

export const NONE = Variant.of("None", []);

export function ok(value: Value): Variant {
  return Variant.of("Ok", [value]);
}

export function err(value: Value): Variant {
  return Variant.of("Err", [value]);
}

export function some(value: Value): Variant {
  return Variant.of("Some", [value]);
}
