import { ScriptError } from "../../syntax/errors.js";
import type { Thread, ThreadOptions } from "../threads.js";

export const canStartProcess = false;

export function startSandboxThread({ onFailure }: ThreadOptions): Thread {
  const message = "workerd has no threads for a sandbox. Use build(), with a limit on fuel";
  queueMicrotask(() => onFailure("start", new ScriptError("OPERATION_NOT_SUPPORTED", message)));
  return { post() {}, listen() {}, hold() {}, kill() {} };
}
