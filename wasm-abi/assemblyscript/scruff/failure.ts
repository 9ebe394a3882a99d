// AssemblyScript has no exceptions. A failure is noted here instead, the function runs on with zeros and
// without calling the script again, and the failure takes the place of its result.
import { Cell } from "./cell";
import { Value } from "./value";

export let failure: Value | null = null;

export function noteFailure(error: Value): void {
  if (!failure) failure = error;
}

export function raiseFailure(ret: Cell): void {
  failure!.encode(ret);
  failure = null;
}
