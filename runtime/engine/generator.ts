import type { Attempt } from "../values/unfinished.js";
import type { Value } from "../values/value.js";
import type { Frame } from "./functions.js";
import { END, Sequence } from "./sequence.js";

/** What calling a generator function gives. A script's own loop resumes the frame as it would call a function. */
export class ScriptGenerator extends Sequence {
  constructor(
    readonly frame: Frame,
    pull: () => Attempt,
  ) {
    super(pull, [frame]);
  }
}

export function endGenerator(frame: Frame): Value {
  frame.pc = -1;
  frame.isAsked = false;
  frame.slots.length = 0;
  return END;
}
