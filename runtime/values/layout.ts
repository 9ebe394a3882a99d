// Each set of keys gets a class, so that the JavaScript engine sees a record as it would an object literal, and keeps
// its floats unboxed. A bare float has a property of its own, and an accessor under the usual one boxes it.
import { share, SHARED } from "./container.js";
import { Dict } from "./dict.js";
import { factorySource, generate, isGenerating } from "./generated-code.js";
import { ITEM_BYTES, reserveCopy } from "./meter.js";
import { float, isFloat, toDouble, type Float } from "./numbers.js";
import { propertyName, type Shape } from "./shape.js";
import type { Fields, Slotted } from "./slots.js";
import { Struct } from "./struct.js";
import { intern } from "./text-layout.js";
import { thaw, WIDE_ZERO } from "./thaw.js";
import type { Value } from "./value.js";

/** Data can invent keys without end. */
const MAX_LAYOUTS = 4096;
const MAX_LAYOUTS_OF_SHAPE = 6;
/** Keys that came from data get a class once this many records have had them. */
const LOOSE_RECORDS = 2;
/** A layout gets code of its own after making this many records, if it has no more than so many keys. */
const HOT_RECORDS = 100;
const MAX_GENERATED_KEYS = 64;

/** Only so many of a record's first slots can hold a bare float, since each has a bit. */
export const BARE_SLOTS = 30;

type Create = (shape: Shape, values: readonly Value[]) => Slotted;
type Blank = new () => Slotted & Fields;

function blankClass(base: { prototype: Slotted }): Blank {
  const Record = class {};
  Object.setPrototypeOf(Record.prototype, base.prototype);
  return Record as unknown as Blank;
}

function boxingAccessor(property: string, bare: string): PropertyDescriptor {
  return {
    get(this: Fields): Value | undefined {
      const number = this[bare];
      return number === undefined ? undefined : float(number as number);
    },
    set(this: Fields, value: Value | undefined): void {
      if (isFloat(value)) return void (this[bare] = toDouble(value as Float));
      this[bare] = undefined;
      Object.defineProperty(this, property, { value, writable: true });
    },
  };
}

export class Layout {
  /** Its constructor does nothing. Whoever calls it adds `aliases`, `shape` and `properties`, in that order. */
  readonly Record: Blank;
  readonly properties: readonly string[];
  private made = 0;

  /** `floats` has a bit for each slot that holds a bare float. */
  constructor(
    shape: Shape,
    readonly floats: number,
  ) {
    this.Record = blankClass(shape.type ? Struct : Dict);
    const { prototype } = this.Record;
    prototype.layout = this;
    this.properties = shape.properties.map((property, slot) => {
      if (!this.isBare(slot)) return property;
      const bare = propertyName(shape.keys[slot], !!shape.type, true);
      Object.defineProperty(prototype, property, boxingAccessor(property, bare));
      return bare;
    });
    thaw(started(this.Record, shape));
  }

  isBare(slot: number): boolean {
    return slot < BARE_SLOTS && (this.floats & (1 << slot)) !== 0;
  }

  create: Create = (shape, values) => {
    if (++this.made === HOT_RECORDS) this.speedUp();
    const record = started(this.Record, shape);
    for (let slot = 0; slot < values.length; slot++) {
      const isBare = this.isBare(slot);
      if (isBare) record[this.properties[slot]] = WIDE_ZERO;
      record[this.properties[slot]] = isBare ? toDouble(values[slot] as Float) : values[slot];
    }
    return record;
  };

  /** Undefined for a record that has gained a field, or lost a bare float, since it was made. */
  copy(record: Slotted & Fields): Slotted | undefined {
    const { properties } = this;
    if (++this.made === HOT_RECORDS) this.speedUp();
    if (record.shape.keys.length !== properties.length) return undefined;
    const twin = started(this.Record, record.shape);
    for (let slot = 0; slot < properties.length; slot++) {
      const value = record[properties[slot]];
      if (value === undefined) return undefined;
      twin[properties[slot]] = share(value);
    }
    return twin;
  }

  /** Replaces `create` and the records' `copy` with code in which the engine can see each property. */
  speedUp(): void {
    const { properties, Record } = this;
    if (!isGenerating() || properties.length > MAX_GENERATED_KEYS || Object.hasOwn(Record.prototype, "copy"))
      return;
    const each = (code: (slot: number, isBare: boolean) => string): string =>
      properties.map((_, slot) => code(slot, this.isBare(slot))).join("");
    const start = "const r=new Record();r.aliases=0;r.shape=shape;";
    const source = `return [
      function(shape,values){${start}
        ${each((i, isBare) => `r[k${i}]=${isBare ? `toDouble(values[${i}])` : `values[${i}]`};`)}return r;},
      function(){const {shape}=this;let v;
        if(shape.keys.length!==${properties.length}${each((i, isBare) => (isBare ? `||this[k${i}]===undefined` : ""))})
          return copy.call(this);
        reserveCopy(${(4 + properties.length) * ITEM_BYTES});${start}
        ${each((i, isBare) => `r[k${i}]=v=this[k${i}];${isBare ? "" : `if(typeof v==="object"&&v!==null&&v.aliases>=0)v.aliases|=${SHARED};`}`)}
        return r;}];`;
    const names = Object.fromEntries(properties.map((property, slot) => [`k${slot}`, intern(property)]));
    const given = { Record, toDouble, reserveCopy, copy: Record.prototype.copy, ...names };
    const made = generate(factorySource(source, Object.keys(given)))?.(...Object.values(given));
    if (made) [this.create, Record.prototype.copy] = made as [Create, () => Slotted];
  }
}

function started(Record: Blank, shape: Shape): Slotted & Fields {
  const record = new Record();
  record.aliases = 0;
  record.shape = shape;
  return record;
}

/** Runtimes have their layouts in common, so that they can have generated code in common too. */
const layouts = new Map<string, Layout>();
let LooseDict: Blank | undefined;

export function layoutOf(shape: Shape, floats: number): Layout {
  for (const layout of shape.layouts) if (layout.floats === floats) return layout;
  if (floats !== 0 && shape.layouts.length >= MAX_LAYOUTS_OF_SHAPE) return layoutOf(shape, 0);
  const id = floats + JSON.stringify(shape.properties) + (shape.type ? "." : "");
  const layout = layouts.get(id) ?? new Layout(shape, floats);
  if (layouts.size >= MAX_LAYOUTS) layouts.clear();
  layouts.set(id, layout);
  shape.layouts.push(layout);
  return layout;
}

/** A bit for each of the first values that is a float. */
export function floatsAmong(values: readonly Value[]): number {
  let floats = 0;
  for (let slot = 0; slot < values.length && slot < BARE_SLOTS; slot++)
    if (isFloat(values[slot])) floats |= 1 << slot;
  return floats;
}

/** A struct if the shape has a type, and otherwise a dict. */
export function createRecord(shape: Shape, values: readonly Value[], floats = 0): Dict | Struct {
  const isRare = floats === 0 && !shape.type && !shape.written && shape.looseRecords < LOOSE_RECORDS;
  if (!isRare) return layoutOf(shape, floats).create(shape, values) as Dict | Struct;
  shape.looseRecords++;
  const record = started((LooseDict ??= blankClass(Dict)), shape);
  for (let slot = 0; slot < values.length; slot++) record[shape.properties[slot]] = values[slot];
  return record as Slotted as Dict;
}

export function copyRecord<Record extends Slotted>(record: Record): Record {
  const { shape, layout } = record;
  reserveCopy(shape.keys.length * ITEM_BYTES);
  const twin = layout?.copy(record as Slotted as Slotted & Fields);
  if (twin) return twin as Record;
  const { values } = record;
  values.forEach(share);
  return createRecord(
    shape,
    values,
    layout?.floats ? layout.floats & floatsAmong(values) : 0,
  ) as Slotted as Record;
}
