/** All that this thread's objects take, garbage included, or Infinity. Bun's figure is stale, and workerd's is zero. */
export function heapBytes(): number {
  try {
    const host = globalThis.process;
    const { heapUsed, external } = host.memoryUsage();
    return heapUsed > 0 && !host.versions.bun ? heapUsed + external : Infinity;
  } catch {
    return Infinity;
  }
}
