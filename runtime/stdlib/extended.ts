import type { Builtin } from "../values/builtin.js";

/** The other categories. They are loaded when a program uses a name that nothing else explains. */
export const extendedCategories: Record<string, readonly Builtin[]> = {};
