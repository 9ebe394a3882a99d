import type { Layout } from "./layout.js";
import type { StructType } from "./struct.js";

/**
 * The name of the JavaScript property that holds a field: boxed, or as a bare float. The prefix keeps a program's
 * keys apart from all other properties, and a struct's from a dict's.
 */
export function propertyName(key: string, ofStruct: boolean, bare = false): string {
  return (ofStruct ? (bare ? "#" : ".") : bare ? "%" : ":") + key;
}

/** The keys that many structs or dicts have in common, so that each stores only its values. */
export class Shape {
  /** For each key, the property that gives its value. */
  readonly properties: readonly string[];
  /** Those that its records have had. */
  readonly layouts: Layout[] = [];
  /** How many records were made of it before it had a layout. */
  looseRecords = 0;
  private readonly slots = new Map<string, number>();
  private unorderedTwin: Shape | undefined = undefined;

  /** `keys` are distinct and sorted. */
  constructor(
    readonly keys: readonly string[],
    readonly type?: StructType,
    /** For a dict literal, the keys as it wrote them. */
    readonly written?: readonly string[],
  ) {
    this.properties = keys.map((key, slot) => (this.slots.set(key, slot), propertyName(key, !!type)));
  }

  slotOf(key: string): number | undefined {
    return this.slots.get(key);
  }

  /** The same keys, without the order that a literal gave them. */
  get unordered(): Shape {
    return this.written ? (this.unorderedTwin ??= new Shape(this.keys)) : this;
  }
}
