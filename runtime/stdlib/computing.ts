import type { Builtin } from "../values/builtin.js";
import { binary } from "./binary.js";
import { names } from "./names.js";
import { random } from "./random.js";
import { regexes } from "./regex/index.js";
import { queues } from "./structures/queue.js";
import { sets } from "./structures/set.js";
import { stacks } from "./structures/stack.js";
import { time } from "./time.js";
import { vectors } from "./vectors.js";

/** What a program that only computes may need beyond the core. It loads in a fraction of the time that extended.ts takes. */
export const categories: Record<string, readonly Builtin[]> = {
  "Sets, queues and stacks": [...sets, ...queues, ...stacks],
  "Names and slugs": names,
  "Regular expressions": regexes,
  "Bytes and bits": binary,
  Time: time,
  Random: random,
  Vectors: vectors,
};
