import type { BuiltinOptions } from "../../values/builtin.js";

/** The body is quick or charges the meter itself, and shares whatever it takes from an argument. */
export const METERED: BuiltinOptions = { ownership: "borrows", constantTime: true };

/** The body changes its first argument, and charges the meter itself. */
export const UPDATES: BuiltinOptions = { ownership: "updates", constantTime: true };

/** The body gives what its first argument has under the second, or else the third. */
export const LENDS: BuiltinOptions = { ownership: "lends", constantTime: true };
