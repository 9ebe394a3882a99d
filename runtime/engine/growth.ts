// A record that is given a key which the program spells out stays a record, with a larger shape. Any other new key makes a table.
import { Dict } from "../values/dict.js";
import { Shape } from "../values/shape.js";
import { compareText, LONG_TEXT } from "../values/text.js";
import type { Value } from "../values/value.js";
import type { Body } from "./functions.js";
import { setterFor } from "./parts.js";

/** The memory limit does not see shapes, so each step makes only a few, and small ones. */
const MAX_SHAPES = 6;
const MAX_KEYS = 24;

function grownShape({ profile }: Body, pc: number, shape: Shape, key: string): Shape | undefined {
  const known = (profile.growths[pc] ??= []);
  for (let i = 0; i < known.length; i++) if (known[i].from === shape) return known[i].to;
  const fits = known.length < MAX_SHAPES && shape.keys.length < MAX_KEYS && key.length <= LONG_TEXT;
  if (!fits) return undefined;
  const to = new Shape([...shape.keys, key].sort(compareText));
  known.push({ from: shape, to });
  return to;
}

/** The general form of a `Put` step whose key is a constant string. */
export function putField(body: Body, pc: number, holder: Value, key: string, value: Value): void {
  if (holder instanceof Dict && holder.table === undefined && holder.shape.slotOf(key) === undefined)
    holder.shape = grownShape(body, pc, holder.shape, key) ?? holder.shape;
  setterFor(body.routine.code.steps[pc].access)(holder, key, value);
}
