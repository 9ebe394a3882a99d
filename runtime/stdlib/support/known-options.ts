import { fail } from "../../syntax/errors.js";
import type { Dict } from "../../values/dict.js";
import { Options } from "../system/arguments.js";

/** Refuses a misspelt option, which would otherwise leave data misread without a word. */
export function knownOptions(builtin: string, dict: Dict | undefined, names: readonly string[]): Options {
  const unknown = dict?.keys().find((name) => !names.includes(name));
  if (unknown === undefined) return new Options(builtin, dict);
  fail("INVALID_ARGUMENT", `${builtin}: unknown option '${unknown}'; it takes ${names.join(", ")}`);
}
