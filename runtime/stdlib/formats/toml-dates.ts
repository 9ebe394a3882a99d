// The package rounds times to milliseconds, and turns 30 February into a day in March. Scripts get dates as
// text anyway, so it is given them as strings.
import { fail } from "../../syntax/errors.js";
import { spend } from "../../values/meter.js";
import { TextBuilder } from "../../values/text.js";
import { isCalendarDate } from "../support/calendar.js";
import { placeOf } from "../support/data.js";

const TIME = String.raw`\d\d:\d\d(?::\d\d(?:\.\d+)?)?`;
const DATE_TIME = String.raw`\d{4}-\d\d-\d\d(?:[T ]${TIME}(?:Z|[+-]\d\d:\d\d)?)?|${TIME}`;
const TOKEN = new RegExp(
  String.raw`"""|'''|["'=[\]{}\n]|#[^\n]*|(?<![^\s=[,])(${DATE_TIME})(?=[ \t]*(?:[,\]}#\n]|$))`,
  "gi",
);

/** The offset after the string that `quotes` opened. */
function stringEnd(text: string, from: number, quotes: string): number {
  let at = from;
  while (at < text.length && !text.startsWith(quotes, at))
    at += text[at] === "\\" && quotes[0] === '"' ? 2 : 1;
  spend((at - from) >> 3);
  // A multi-line string may end in quotes of its own.
  while (quotes.length > 1 && text[at + quotes.length] === quotes[0]) at++;
  return at + quotes.length;
}

function exists(spelling: string): boolean {
  const [year, month, day] = spelling.split(/\D/).map(Number);
  if (spelling[4] === "-" && !isCalendarDate(year, month, day)) return false;
  // The second time is the offset. A leap second is the 61st.
  return Array.from(spelling.matchAll(/(\d\d):(\d\d)(?::(\d\d))?/g)).every(
    ([, hours, minutes, seconds = "00"]) => hours < "24" && minutes < "60" && seconds <= "60",
  );
}

export function withDatesQuoted(text: string): string {
  if (!/\d\d:\d\d|\d{4}-\d\d-\d\d/.test(text)) return text;
  const out = new TextBuilder();
  let [copied, depth, inValue] = [0, 0, false];
  TOKEN.lastIndex = 0;
  for (let match; (match = TOKEN.exec(text)); spend(1)) {
    const [token, date] = match;
    if (token[0] === '"' || token[0] === "'") TOKEN.lastIndex = stringEnd(text, TOKEN.lastIndex, token);
    else if (token === "[" || token === "{") depth++;
    else if (token === "]" || token === "}") depth--;
    else if (token === "=" || token === "\n") inValue = token === "=" || depth > 0;
    else if (date && inValue) {
      if (!exists(date)) {
        const { line, column } = placeOf(text, match.index);
        fail(
          "INVALID_DATA",
          `TOML parse error: ${date} is not a date or time at line ${line}, column ${column + 1}`,
        );
      }
      out.add(`${text.slice(copied, match.index)}'${date.toUpperCase().replace(" ", "T")}'`);
      copied = TOKEN.lastIndex;
    }
  }
  out.add(text.slice(copied));
  return out.finish();
}
