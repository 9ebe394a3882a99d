import { fail, ScriptError } from "../syntax/errors.js";
import { native } from "../values/builtin.js";
import { Dict } from "../values/dict.js";
import { display } from "../values/display.js";
import { List } from "../values/list.js";
import { formatFloat, isInt, isNumber, toDouble } from "../values/numbers.js";
import { TextBuilder } from "../values/text.js";
import type { Value } from "../values/value.js";
import { scalarText } from "./strings.js";
import { aliased } from "./support/alias.js";
import { describe, summarize } from "./support/describe.js";
import { truncateToInt } from "./support/numerals.js";
import { METERED } from "./support/options.js";
import { rewrite } from "./support/rewrite.js";

function line(values: Value[], show: (value: Value) => string): string {
  if (values.length === 1) return `${show(values[0])}\n`;
  const out = new TextBuilder();
  values.forEach((value, i) => out.add(i > 0 ? ` ${show(value)}` : show(value)));
  return `${out.finish()}\n`;
}

function fill(placeholder: string, value: Value): string {
  if (placeholder === "%s") {
    if (value instanceof List) return "[Array]";
    return value instanceof Dict ? "{Dict}" : value === null ? "null" : scalarText(value);
  }
  if (placeholder === "%d" && typeof value === "boolean") return value ? "1" : "0";
  if (!isNumber(value)) {
    fail("INVALID_ARGUMENT", `format() ${placeholder} requires numeric argument, got ${summarize(value)}`);
  }
  if (placeholder === "%f") return formatFloat(toDouble(value));
  return display(isInt(value) ? value : truncateToInt(toDouble(value)));
}

function format(template: string, values: Value[]): string {
  let used = 0;
  return rewrite(template, /%[%sdf]/g, ([placeholder]) => {
    if (placeholder === "%%") return "%";
    if (used === values.length) {
      fail("INVALID_ARGUMENT", `format() missing argument for placeholder ${placeholder}`);
    }
    return fill(placeholder, values[used++]);
  });
}

export const output = [
  ...aliased(
    native(
      "print(...values: any) -> null",
      "Writes the values with spaces between them, and ends the line.",
      (values, vm) => vm.write("stdout", line(values, display)),
    ),
    "println",
  ),
  native("eprint(...values: any) -> null", "Like `print`, to standard error.", (values, vm) =>
    vm.write("stderr", line(values, display)),
  ),
  native("debug(...values: any) -> null", "Prints the values with their types.", (values, vm) =>
    vm.write("stdout", `[DEBUG] ${line(values, describe)}`),
  ),
  ...aliased(
    native(
      "format(template: string, ...values: any) -> string",
      "Fills each `%s`, `%d` and `%f` with the next value. `%%` is a percent sign.",
      format,
    ),
    "printf",
  ),
  native(
    "exit(status?: any) -> null",
    "Ends the program with the status, or with 0 when it is not a number.",
    (status) => {
      const code = isNumber(status) ? toDouble(status) | 0 : 0;
      throw new ScriptError("EXIT", `The program exited with status ${code}`, { code });
    },
    METERED,
  ),
];
