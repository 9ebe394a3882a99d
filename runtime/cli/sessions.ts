import { Session, type SessionOptions } from "../embed/session.js";
import type { Host } from "../host/host.js";
import { toScriptError, type ScriptError } from "../syntax/errors.js";
import type { Settings } from "./settings.js";

export function openSession(settings: Settings & Pick<SessionOptions, "isCancelled">, host: Host): Session {
  const session = new Session({ ...settings, host });
  Object.assign(session.vm.permissions, { publicOnly: settings.publicOnly });
  return session;
}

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
