import type { StructType } from "./struct.js";

/** The keys that many structs or dicts have in common, so that each stores only its values. */
export class Shape {
  private readonly slots: Map<string, number>;

  /** `keys` are distinct and sorted. */
  constructor(
    readonly keys: readonly string[],
    readonly type?: StructType,
    /** For a dict literal, the keys as it wrote them. */
    readonly written?: readonly string[],
  ) {
    this.slots = new Map(keys.map((key, slot) => [key, slot]));
  }

  slotOf(key: string): number | undefined {
    return this.slots.get(key);
  }
}
