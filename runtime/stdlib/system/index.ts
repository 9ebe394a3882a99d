import type { Builtin } from "../../values/builtin.js";
import { channelBuiltins } from "./channel.js";
import { sharedBuiltins } from "./shared.js";
import { taskBuiltins } from "./tasks.js";

/** The builtins that touch the world or wait. */
export const systemCategories: Record<string, readonly Builtin[]> = {
  tasks: [...taskBuiltins, ...channelBuiltins, ...sharedBuiltins],
};
