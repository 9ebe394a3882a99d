import { fail, ScriptError } from "../../syntax/errors.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import { reserve, spend } from "../../values/meter.js";
import { float } from "../../values/numbers.js";
import type { Value } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import { Lazy } from "../lazy.js";
import { checkNesting, slipAt } from "../support/data.js";
import { foresee } from "../support/foresee.js";
import { readInt } from "../support/numerals.js";
import { rewrite } from "../support/rewrite.js";
import { withoutByteOrderMark } from "../support/whitespace.js";
import { withDatesQuoted } from "./toml-dates.js";

export const tomlPackage = new Lazy(() => import("smol-toml"), "smol-toml");

const BYTES_PER_CHARACTER = 16;
const CHARACTERS_PER_MS = 20_000;

function invalid(problem: string, hint?: string): never {
  fail("INVALID_DATA", `TOML parse error: ${problem}`, hint);
}

/** `key` is the nearest key, for messages. */
function convert(parsed: unknown, key: string, depth: number): Value {
  spend(1);
  if (typeof parsed === "string" || typeof parsed === "boolean") return parsed;
  if (typeof parsed === "number") return float(parsed);
  if (typeof parsed === "bigint")
    return readInt(`${parsed}`) ?? invalid(`the value of '${key}' does not fit in 64 bits`);
  // Each true date has been made a string.
  if (parsed instanceof Date) invalid(`the value of '${key}' is not a date`);
  checkNesting(depth, "TOML input");
  if (Array.isArray(parsed)) return new List(parsed.map((item) => convert(item, key, depth + 1)));
  const entries = Object.entries(parsed as object);
  return Dict.from(entries.map(([name, item]) => [name, convert(item, name, depth + 1)]));
}

function parseTable(text: string): unknown {
  const { parse, TomlError } = tomlPackage.exports;
  try {
    return parse(text, { integersAsBigInt: true });
  } catch (thrown) {
    if (!(thrown instanceof TomlError)) throw thrown;
    const problem = thrown.message.split("\n", 1)[0].replace("Invalid TOML document: ", "");
    const line = text.split("\n", thrown.line).at(-1) ?? "";
    invalid(`${problem} at line ${thrown.line}, column ${thrown.column}`, slipAt(line, thrown.column - 1));
  }
}

export function parseToml(source: string, vm: Vm): Value {
  // The package would keep the CRLF of a multi-line string, and refuse the CR that old Macs end lines with.
  const text = rewrite(withoutByteOrderMark(source), source.includes("\n") ? /\r\n/g : /\r/g, () => "\n");
  reserve(text.length * BYTES_PER_CHARACTER);
  foresee(text.length / CHARACTERS_PER_MS, vm);
  const quoted = withDatesQuoted(text);
  try {
    return convert(parseTable(quoted), "", 1);
  } catch (thrown) {
    // The quotes move what follows them, so a fault's column comes from the text as it was given.
    if (quoted !== text && thrown instanceof ScriptError && thrown.kind === "INVALID_DATA") parseTable(text);
    throw thrown;
  }
}
