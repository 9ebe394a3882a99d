import { fail } from "../syntax/errors.js";
import { native, type BuiltinOptions } from "../values/builtin.js";
import { formatFloat } from "../values/numbers.js";
import type { Vm } from "../values/vm.js";
import { aliased } from "./support/alias.js";
import { isCalendarDate, utcDate } from "./support/calendar.js";
import { fixedToEven } from "./support/numerals.js";
import { rewrite } from "./support/rewrite.js";

const CLOCK: BuiltinOptions = { capability: "clock" };
const DATE_FORMAT = "YYYY-MM-DD";

const startStopwatch = (): { origin: number } => ({ origin: performance.now() });

function stopwatchMs(vm: Vm): number {
  const { origin } = vm.state(startStopwatch);
  return performance.now() - origin;
}

function unixSeconds(): number {
  return Math.floor(Date.now() / 1000);
}

function fixed(value: number, places: number): string {
  return Math.abs(value) < 1e21 ? fixedToEven(value, places) : formatFloat(value);
}

function formatDuration(milliseconds: number): string {
  if (milliseconds >= 1000) return `${fixed(milliseconds / 1000, 2)}s`;
  if (milliseconds >= 1) return `${fixed(milliseconds, 2)}ms`;
  return milliseconds >= 0.001 ? `${fixed(milliseconds * 1000, 2)}μs` : `${fixed(milliseconds * 1e6, 0)}ns`;
}

function formatDate(seconds: number, format: string): string {
  if (!Number.isFinite(seconds)) return "Invalid timestamp: value must be a finite number";
  const date = new Date(Math.trunc(seconds) * 1000);
  if (Number.isNaN(date.getTime())) return "Invalid timestamp: value is out of supported range";
  const iso = date.toISOString();
  const [MM, DD, HH, mm, ss] = iso.slice(-19).split(/\D/);
  const parts: Record<string, string> = {
    YYYY: iso.slice(0, -20).replace(/^([+-])0{1,2}/, "$1"),
    MM,
    DD,
    HH,
    mm,
    ss,
  };
  return rewrite(format, /YYYY|MM|DD|HH|mm|ss/g, ([name]) => parts[name]);
}

function parseDate(text: string, format: string): number {
  if (format !== DATE_FORMAT) {
    fail("INVALID_ARGUMENT", `parse_date failed: unsupported format '${format}' (expected '${DATE_FORMAT}')`);
  }
  const match = /^\s*([+-]\d{1,6}|\d{1,4})-(\d\d?)-(\d\d?)$/.exec(text);
  const [, year, month, day] = (match ?? []).map(Number);
  if (match && isCalendarDate(year, month, day)) return utcDate(year, month, day).getTime() / 1000;
  const reason = match ? "input is out of range" : "input contains invalid characters";
  fail("INVALID_DATA", `parse_date failed: '${text}' does not match format '${DATE_FORMAT}' (${reason})`);
}

export const time = [
  native("now() -> float", "Whole seconds since 1970, as a float.", unixSeconds, CLOCK),
  ...aliased(native("now_unix() -> int", "Seconds since 1970.", unixSeconds, CLOCK), "now_utc_seconds"),
  ...aliased(
    native("current_timestamp() -> int", "Milliseconds since 1970.", () => Date.now(), CLOCK),
    "time",
  ),
  native(
    "now_utc() -> string",
    "The time in UTC, such as `2026-01-31T09:30:00Z`.",
    () => formatDate(unixSeconds(), "YYYY-MM-DDTHH:mm:ssZ"),
    CLOCK,
  ),
  native("performance_now() -> float", "Milliseconds on a clock that never goes back.", stopwatchMs, CLOCK),
  native(
    "time_us() -> float",
    "The same clock in whole microseconds.",
    (vm) => Math.floor(stopwatchMs(vm) * 1e3),
    CLOCK,
  ),
  native(
    "time_ns() -> float",
    "The same clock in whole nanoseconds.",
    (vm) => Math.floor(stopwatchMs(vm) * 1e6),
    CLOCK,
  ),
  native(
    "elapsed(start: float, end: float) -> float",
    "`end` minus `start`.",
    (start, end) => end - start,
    CLOCK,
  ),
  native(
    "format_duration(milliseconds: float) -> string",
    "The time in the unit that suits it, such as `1.50s`.",
    formatDuration,
    CLOCK,
  ),
  native(
    "format_date(seconds: float, format: string) -> string",
    "Fills `YYYY`, `MM`, `DD`, `HH`, `mm` and `ss` with a time in UTC.",
    formatDate,
    CLOCK,
  ),
  native(
    "parse_date(text: string, format: string) -> float",
    "The seconds since 1970 of a date. The format must be `YYYY-MM-DD`.",
    parseDate,
    CLOCK,
  ),
];
