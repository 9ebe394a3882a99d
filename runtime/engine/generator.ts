import type { Value } from "../values/value.js";
import type { Frame } from "./functions.js";
import { END } from "./iteration.js";
import { Sequence } from "./sequence.js";

/** What calling a generator function gives. A script's own loop resumes the frame as it would call a function. */
export class ScriptGenerator extends Sequence {
  constructor(
    readonly frame: Frame,
    resume: (frame: Frame) => Value,
  ) {
    const next = (): IteratorResult<Value> => {
      const value = resume(frame);
      return value === END ? { done: true, value: undefined } : { done: false, value };
    };
    super({ next }, [frame]);
  }
}

export function endGenerator(frame: Frame): Value {
  frame.pc = -1;
  frame.isAsked = false;
  frame.slots.length = 0;
  return END;
}
