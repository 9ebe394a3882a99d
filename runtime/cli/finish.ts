import type { Session } from "../embed/session.js";
import { toScriptError, type ScriptError } from "../syntax/errors.js";

export async function failureOf(work: () => unknown): Promise<ScriptError | undefined> {
  try {
    await work();
    return undefined;
  } catch (thrown) {
    return toScriptError(thrown);
  }
}

/** Does the work and ends the session, whatever happened. Gives the failure that decides the status, if any. */
export async function finish(session: Session, work: () => unknown): Promise<ScriptError | undefined> {
  const failure = await failureOf(work);
  // Modules' objects are dropped here, and a drop may run into a limit.
  const late = await failureOf(() => session.dispose());
  return late && late.kind !== "EXIT" && (!failure || failure.kind === "EXIT") ? late : failure;
}
