/** The thread's CPU time, or else that of the process, which is no less. NaN where neither is known. */
export function systemCpuMs(): number {
  try {
    const host = globalThis.process as typeof process & { threadCpuUsage?: typeof process.cpuUsage };
    const { user, system } = host.threadCpuUsage?.() ?? host.cpuUsage();
    return (user + system) / 1000 || NaN;
  } catch {
    return NaN;
  }
}
