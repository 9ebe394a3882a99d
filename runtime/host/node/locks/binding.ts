import type { RangeLocks } from "../../files.js";

/**
 * Once loaded, koffi may be given numbers and addresses alone. With an object or a variadic function it crashes
 * the whole process if its worker is terminated during the call.
 */
export type Koffi = typeof import("koffi");

export type LocksOf = (descriptor: number, path: string) => RangeLocks;
