// Running code only estimates what it allocates. The estimates decide when to take a census, which decides
// whether the limit is passed, so they err on the high side: an item may be a short string that nobody counted.
import type { Term } from "../analysis/plan.js";

export const ITEM_COST = 64;

export function bytesMadeBy(term: Term): number {
  if (term.kind === "array") return ITEM_COST * (1 + term.items.length);
  if (term.kind === "record") return ITEM_COST * (1 + term.values.length);
  if (term.kind === "variant") return ITEM_COST * (1 + term.payload.length);
  return term.kind === "closure" ? ITEM_COST * (3 + term.routine.captures.size) : 0;
}
