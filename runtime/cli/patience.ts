// Node 20 optimises any function that has run for a fraction of a millisecond. In a short run that is mostly Scruff's
// own parser and compiler, and it takes more CPU than all the rest. So V8 is told to wait longer, at first.
/// <reference lib="es2024.sharedmemory" />
import { load } from "../host/node/builtins.js";

/** In bytes of bytecode run between looks at a function. Later versions of V8 are patient, and lack the flag. */
const BUDGET = { patient: 1_000_000, usual: 66 * 1024 };
const PATIENT_MS = 400;
/** Optimising starts the lookout, and a process cannot end while that is starting. Many scripts are done sooner than this. */
const BRIEF_MS = 4;

/** A smaller program that takes any time spends it in a few hot places. */
const LARGE_SOURCE = 30_000;
const HAS_BUDGET = process.versions.v8.startsWith("11.3.");

function setBudget(bytes: number): void {
  if (HAS_BUDGET)
    (load("node:v8") as typeof import("node:v8")).setFlagsFromString(`--interrupt-budget=${bytes}`);
}

/** For the main thread, where a large program waits as long for Scruff's own optimiser, and any other briefly. */
export class Patience {
  private sourceLength = 0;
  private until = 0;
  private hotSince: number | undefined;

  noteSource(length: number): void {
    if ((this.sourceLength += length) < LARGE_SOURCE || this.until !== 0) return;
    this.until = performance.now() + PATIENT_MS;
    setBudget(BUDGET.patient);
  }

  isOver(): boolean {
    const now = performance.now();
    if (now < this.until || now < (this.hotSince ??= now) + BRIEF_MS) return false;
    this.end();
    return true;
  }

  end(): void {
    if (this.until > 0) setBudget(BUDGET.usual);
    this.until = -1;
  }
}

/** Gives what the script's thread passes to `patienceAsker`. That thread may be too busy to end the wait. */
export function bePatientWhenAsked(): Int32Array {
  const asked = new Int32Array(new SharedArrayBuffer(4));
  if (!HAS_BUDGET) return asked;
  void Promise.resolve(Atomics.waitAsync(asked, 0, 0).value).then(() => {
    setBudget(BUDGET.patient);
    setTimeout(setBudget, PATIENT_MS, BUDGET.usual).unref();
  });
  return asked;
}

/** Gives a function to tell of each source's length. A flag that was set before the thread started would void its code caches. */
export function patienceAsker(asked: Int32Array): (length: number) => void {
  let sourceLength = 0;
  return (length) => void ((sourceLength += length) >= LARGE_SOURCE && Atomics.notify(asked, 0));
}
