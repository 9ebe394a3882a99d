import { wellFormed } from "../../../wasm-abi/utf8.js";
import { toScriptError, type ScriptError } from "../../syntax/errors.js";
import { detailsOf, misdeed, ModuleError, Raised, Unsendable } from "../errors.js";

/** Compares text, not addresses, because an SDK may copy an error on its way through. */
function isUnchanged(original: ScriptError, { message, code }: Raised): boolean {
  return message === wellFormed(original.message) && code === ((original.code ?? 0) | 0);
}

/** `cause` is the last error that a callback gave the call. */
export function callError(
  thrown: unknown,
  trapped: boolean,
  moduleName: string,
  functionName: string,
  cause: ScriptError | undefined,
): ScriptError {
  const subject = `${moduleName}.${functionName}`;
  if (thrown instanceof Raised) {
    if (cause && isUnchanged(cause, thrown)) return cause;
    const details = { cause, code: thrown.code || undefined, hint: `Raised by ${subject}.` };
    return new ModuleError("BASIC", thrown.message, moduleName, functionName, details);
  }
  if (thrown instanceof Unsendable) {
    return new ModuleError("INVALID_ARGUMENT", `${subject}: ${thrown.message}`, moduleName, functionName);
  }
  const deed = misdeed(thrown, trapped);
  if (deed === undefined) return toScriptError(thrown);
  const details = { cause, ...detailsOf(thrown) };
  return new ModuleError("MODULE_FAULT", `${subject}: the module ${deed}`, moduleName, functionName, details);
}
