import type { Builtin } from "../../values/builtin.js";

/** The builtins that touch the world or wait. */
export const systemCategories: Record<string, readonly Builtin[]> = {};
