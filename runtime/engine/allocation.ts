// Running code only estimates what it allocates. The estimates decide when to take a census, which decides
// whether the limit is passed, so they err on the high side: an item may be a short string that nobody counted.
import { Op, type Step } from "../analysis/plan.js";

export const ITEM_COST = 32;
const OBJECT_COST = 64;

export function bytesMadeBy({ op, args }: Step): number {
  return op === Op.Put ? ITEM_COST : (op === Op.Closure ? 3 : 1) * OBJECT_COST + ITEM_COST * args.length;
}
