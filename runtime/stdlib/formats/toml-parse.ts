import { fail } from "../../syntax/errors.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import { reserve, spend } from "../../values/meter.js";
import { float } from "../../values/numbers.js";
import type { Value } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import { Lazy } from "../lazy.js";
import { isCalendarDate } from "../support/calendar.js";
import { checkNesting } from "../support/data.js";
import { foresee } from "../support/foresee.js";
import { readInt } from "../support/numerals.js";
import { rewrite } from "../support/rewrite.js";
import { withoutByteOrderMark } from "../support/whitespace.js";

export const tomlPackage = new Lazy(() => import("smol-toml"));

const BYTES_PER_CHARACTER = 16;
const CHARACTERS_PER_MS = 20_000;
const TIME = String.raw`\d\d:\d\d(?::\d\d(?:\.\d+)?)?`;
const DATE_TIME = new RegExp(String.raw`\d{4}-\d\d-\d\d(?:[T ]${TIME}(?:Z|[+-]\d\d:\d\d)?)?|${TIME}`, "gi");

function invalid(problem: string): never {
  fail("INVALID_DATA", `TOML parse error: ${problem}`);
}

/**
 * The package rounds times to milliseconds and turns 30 February into a day in March, so each date is looked
 * up again in the text. These are the spellings there, by what the package makes of them.
 */
function dateSpellings(text: string): Map<string, Set<string>> {
  const spellings = new Map<string, Set<string>>();
  for (const [spelling] of text.matchAll(DATE_TIME)) {
    spend(16);
    const date = new tomlPackage.exports.TomlDate(spelling);
    if (!date.isValid()) continue;
    const rounded = date.toISOString();
    spellings.set(
      rounded,
      (spellings.get(rounded) ?? new Set<string>()).add(spelling.toUpperCase().replace(" ", "T")),
    );
  }
  return spellings;
}

class Converter {
  private spellings: Map<string, Set<string>> | undefined;

  constructor(private readonly text: string) {}

  /** `key` is the nearest key, for messages. */
  convert(parsed: unknown, key: string, depth: number): Value {
    spend(1);
    if (typeof parsed === "string" || typeof parsed === "boolean") return parsed;
    if (typeof parsed === "number") return float(parsed);
    if (typeof parsed === "bigint")
      return readInt(`${parsed}`) ?? invalid(`the value of '${key}' does not fit in 64 bits`);
    if (parsed instanceof Date) return this.date(parsed.toISOString(), key);
    checkNesting(depth, "TOML input");
    if (Array.isArray(parsed)) return new List(parsed.map((item) => this.convert(item, key, depth + 1)));
    const entries = Object.entries(parsed as object);
    return Dict.from(entries.map(([name, item]) => [name, this.convert(item, name, depth + 1)]));
  }

  private date(rounded: string, key: string): string {
    const spellings = (this.spellings ??= dateSpellings(this.text)).get(rounded);
    if (spellings?.size !== 1) return rounded.replace(".000", "");
    const [spelling] = spellings;
    const [year, month, day] = spelling.split(/\D/).map(Number);
    if (spelling[4] === "-" && !isCalendarDate(year, month, day))
      invalid(`the value of '${key}' is not a date: ${spelling}`);
    return spelling;
  }
}

export function parseToml(source: string, vm: Vm): Value {
  const { parse, TomlError } = tomlPackage.exports;
  // The package would keep the CRLF of a multi-line string.
  const text = rewrite(withoutByteOrderMark(source), /\r\n/g, () => "\n");
  reserve(text.length * BYTES_PER_CHARACTER);
  foresee(text.length / CHARACTERS_PER_MS, vm);
  try {
    return new Converter(text).convert(parse(text, { integersAsBigInt: true }), "", 1);
  } catch (thrown) {
    if (!(thrown instanceof TomlError)) throw thrown;
    const problem = thrown.message.split("\n", 1)[0].replace("Invalid TOML document: ", "");
    invalid(`${problem} at line ${thrown.line}, column ${thrown.column}`);
  }
}
