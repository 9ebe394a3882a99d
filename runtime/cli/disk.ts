import { reasonFor } from "../host/files.js";
import { codeOf } from "../host/node/builtins.js";
import { CommandError, Status } from "./failure.js";

/** Runs a step that uses the file system. `action` completes "Cannot ...", and `hintFor` gets a code such as ENOENT. */
export function onDisk<T>(action: string, step: () => T, hintFor?: (code: string) => string | undefined): T {
  try {
    return step();
  } catch (error) {
    const code = codeOf(error);
    throw code ? new CommandError(Status.IO, `Cannot ${action}: ${reasonFor(code)}`, hintFor?.(code)) : error;
  }
}
