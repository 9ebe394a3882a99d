// A script that has got busy on the main thread cannot watch its own heap, or send output that it has saved up. A small
// thread does both: see lookout-thread.ts.
import { besideOwnFile, threads } from "../host/node/builtins.js";
import { OutputBuffer } from "../host/node/output-buffer.js";
import { output } from "../host/node/standard-streams.js";
import type { ScriptError } from "../syntax/errors.js";
import { allowMainHeapWatch, heapFull } from "./heap.js";
import type { LookoutSetup } from "./lookout-thread.js";
import { isTerminal } from "./terminal.js";

/** The script has been broken off when `onFullHeap` is called. */
export function startLookout(onFullHeap: (error: ScriptError) => void): void {
  const buffer = new OutputBuffer();
  const ready = new Int32Array(new SharedArrayBuffer(4));
  const workerData: LookoutSetup = { memory: buffer.memory, ready, test: allowMainHeapWatch() };
  const lookout = new (threads().Worker)(besideOwnFile("cli-lookout.cjs"), {
    workerData,
    stdout: true,
    stderr: true,
  });
  // A person sees each line as it is printed.
  if (!isTerminal("stdout"))
    output.whenBusy = () => (Atomics.load(ready, 0) ? (lookout.postMessage("send"), buffer) : undefined);
  lookout.once("message", () => {
    output.abandonBuffer();
    onFullHeap(heapFull());
  });
  lookout.once("error", () => output.abandonBuffer());
}
