/**
 * Changes every field of a sample. V8 takes a field that has never changed for a constant, and throws away all code that
 * reads it when a script first changes one.
 */
export function thaw(sample: object): void {
  const fields = sample as Record<string, unknown>;
  for (const name of Object.keys(fields)) fields[name] = typeof fields[name] === "number" ? -1 : sample;
}

/**
 * Zero, for a field that will hold fractions or large numbers. V8 lays an object out anew when a small int first gives way to
 * one, and then throws away, or for ever fails to compile, the code that knew the old layout.
 */
export const WIDE_ZERO = -0;
