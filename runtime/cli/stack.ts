import { fs, load } from "../host/node/builtins.js";

const KB = 1024;
/** What the main thread has on macOS, on Windows and on most of Linux. */
const USUAL_STACK = 8192 * KB;

function realStackBytes(): number {
  if (process.platform !== "linux") return USUAL_STACK;
  const [, soft] = /^Max stack size +(\d+)/m.exec(fs.readFileSync("/proc/self/limits", "latin1")) ?? [];
  return Math.min(Number(soft ?? USUAL_STACK), USUAL_STACK);
}

export function growStack(): void {
  (load("node:v8") as typeof import("node:v8")).setFlagsFromString(
    `--stack-size=${Math.floor((realStackBytes() * 0.85) / KB)}`,
  );
  // The new size applies from the next script entry.
  (load("node:vm") as typeof import("node:vm")).runInThisContext("0");
}
