// Node 20 optimises any function that has run for a fraction of a millisecond. In a short run that is mostly Scruff's
// own parser and compiler, and it takes more CPU than all the rest. So V8 is told to wait longer, at first.
/// <reference lib="es2024.sharedmemory" />
import { load } from "../host/node/builtins.js";

/** In bytes of bytecode run between looks at a function. Later versions of V8 are patient, and lack the flag. */
const BUDGET = { patient: 1_000_000, usual: 66 * 1024 };
const PATIENT_MS = 400;

function setBudget(bytes: number): void {
  (load("node:v8") as typeof import("node:v8")).setFlagsFromString(`--interrupt-budget=${bytes}`);
}

/** Gives what the script's thread passes to `noteStarted`. A flag set before that would void its code caches. */
export function bePatientOnceStarted(): Int32Array {
  const started = new Int32Array(new SharedArrayBuffer(4));
  if (!process.versions.v8.startsWith("11.3.")) return started;
  void Promise.resolve(Atomics.waitAsync(started, 0, 0).value).then(() => {
    setBudget(BUDGET.patient);
    setTimeout(setBudget, PATIENT_MS, BUDGET.usual).unref();
  });
  return started;
}

export function noteStarted(started: Int32Array): void {
  Atomics.notify(started, 0);
}
