import type { Builtin } from "../values/builtin.js";
import { arrays } from "./arrays.js";
import { assertions } from "./assertions.js";
import { callbacks } from "./callbacks.js";
import { collections } from "./collections.js";
import { dicts } from "./dicts.js";
import { json } from "./json/index.js";
import { math } from "./math.js";
import { output } from "./output.js";
import { strings } from "./strings.js";
import { types } from "./types.js";

/** The categories that nearly every program uses. They are part of the core bundle. */
export const coreCategories: Record<string, readonly Builtin[]> = {
  Output: output,
  Math: math,
  "Types and conversion": types,
  Strings: strings,
  Collections: collections,
  Arrays: [...arrays, ...callbacks],
  Dicts: dicts,
  Assertions: assertions,
  JSON: json,
};
