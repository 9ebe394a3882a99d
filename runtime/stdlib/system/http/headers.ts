import type { Header } from "../../../host/operations.js";
import { fail } from "../../../syntax/errors.js";
import { Dict } from "../../../values/dict.js";
import type { Value } from "../../../values/value.js";

export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
/** The transport works these out, and a wrong one could smuggle in a second message. */
export const FRAMING_HEADERS = /^(content-length|transfer-encoding)$/i;
const CONTROL = /[^\t\x20-\x7e\x80-\uffff]/;

/** A line break in a header would let a script's text become a header of its own. */
export function checkHeader(what: string, [name, value]: Header): void {
  if (!TOKEN.test(name)) fail("INVALID_ARGUMENT", `${what}: invalid header name ${JSON.stringify(name)}`);
  if (CONTROL.test(value)) {
    fail(
      "INVALID_ARGUMENT",
      `${what}: the value of header '${name}' contains a line break or control character`,
    );
  }
}

/** The entries of a dict whose values are strings. Kujo passes over the others, and programs rely on it. */
export function headersIn(dict: Value | undefined): Header[] {
  return dict instanceof Dict
    ? dict.entries().filter((entry): entry is Header => typeof entry[1] === "string")
    : [];
}
