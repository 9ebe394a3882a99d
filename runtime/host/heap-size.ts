interface Process {
  readonly versions: { readonly bun?: string };
  memoryUsage(): { heapUsed: number; external: number };
}

/** All that this thread's objects take, garbage included, or Infinity. Bun's figure is stale, and workerd's is zero. */
export function heapBytes(): number {
  try {
    const { process } = globalThis as unknown as { process: Process };
    const { heapUsed, external } = process.memoryUsage();
    return heapUsed > 0 && !process.versions.bun ? heapUsed + external : Infinity;
  } catch {
    return Infinity;
  }
}
