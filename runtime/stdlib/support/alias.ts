import { Builtin } from "../../values/builtin.js";

/** The builtin, followed by the same body under each of its other names. */
export function aliased(original: Builtin, ...names: string[]): Builtin[] {
  const { signatureText, body, options, waits } = original;
  const doc = `Another name for \`${original.name}\`.`;
  return [original, ...names.map((name) => new Builtin(name + signatureText, doc, body, options, waits))];
}
