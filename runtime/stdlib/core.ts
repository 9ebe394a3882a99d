import type { Builtin } from "../values/builtin.js";

/** The categories that nearly every program uses. They are part of the core bundle. */
export const coreCategories: Record<string, readonly Builtin[]> = {};
