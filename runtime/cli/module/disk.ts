import { reasonFor } from "../../host/files.js";
import { codeOf } from "../../host/node/builtins.js";
import { CommandError, Status } from "../failure.js";

/** Runs a step that uses the file system. `action` completes "Cannot ...". */
export function onDisk<T>(action: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    const code = codeOf(error);
    throw code ? new CommandError(Status.IO, `Cannot ${action}: ${reasonFor(code)}`) : error;
  }
}
