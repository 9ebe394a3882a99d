import { ScriptError } from "../syntax/errors.js";
import { native } from "../values/builtin.js";
import { display } from "../values/display.js";
import { isNumber, toDouble } from "../values/numbers.js";
import { TextBuilder } from "../values/text.js";
import type { Value } from "../values/value.js";
import { aliased } from "./support/alias.js";
import { describe } from "./support/describe.js";
import { METERED } from "./support/options.js";
import { format } from "./support/placeholders.js";

function line(values: Value[], show: (value: Value) => string): string {
  if (values.length === 1) return `${show(values[0])}\n`;
  const out = new TextBuilder();
  values.forEach((value, i) => out.add(i > 0 ? ` ${show(value)}` : show(value)));
  return `${out.finish()}\n`;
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
      "Fills each `%s`, `%d`, `%f`, `%e`, `%x`, `%o` and `%b` with the next value. Flags, widths and precision are as in C: `%-8s`, `%05d`, `%+.2f`, `%*d`. `%%` is a percent sign.",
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
