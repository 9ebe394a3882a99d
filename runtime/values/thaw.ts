/**
 * Changes every field of a sample. V8 takes a field that has never changed for a constant, and throws away all code that
 * reads it when a script first changes one.
 */
export function thaw(sample: object): void {
  const fields = sample as Record<string, unknown>;
  for (const name of Object.keys(fields)) fields[name] = typeof fields[name] === "number" ? -1 : sample;
}
