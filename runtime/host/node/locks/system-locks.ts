// The system's locks on ranges of a file, which Node does not offer. Each belongs to one descriptor, not to the
// process, so connections and threads keep each other out, and a worker's locks end when Node closes its files.
import { fail } from "../../../syntax/errors.js";
import { load } from "../builtins.js";
import { uninterrupted } from "../termination.js";
import type { LocksOf } from "./binding.js";
import { posixLocks } from "./posix.js";
import { windowsLocks } from "./windows.js";

let locksOf: LocksOf | undefined;

export function refuseWithoutLocks(path: string, cause: string): never {
  fail("OPERATION_NOT_SUPPORTED", `Cannot open '${path}' safely, because it cannot be locked: ${cause}`);
}

/** `path` is for the message, where there are no such locks. */
export function systemLocks(path: string): LocksOf {
  if (locksOf) return locksOf;
  const { platform } = process;
  if (!["linux", "android", "darwin", "win32"].includes(platform))
    refuseWithoutLocks(path, `Scruff has no file locks for ${platform}`);
  try {
    return (locksOf = uninterrupted(() => (platform === "win32" ? windowsLocks : posixLocks)(load("koffi"))));
  } catch (error) {
    refuseWithoutLocks(
      path,
      `the package koffi did not load (${(error as Error).message.split("\n")[0]}). Run \`npm install koffi\` in the application's folder`,
    );
  }
}
