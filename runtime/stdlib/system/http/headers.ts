import type { Header } from "../../../host/operations.js";
import { fail } from "../../../syntax/errors.js";
import { Dict } from "../../../values/dict.js";
import { List } from "../../../values/list.js";
import type { Value } from "../../../values/value.js";

export const TOKEN = /^[\w!#$%&'*+.^`|~-]+$/;
/** The transport works these out, and a wrong one could smuggle in a second message. */
export const FRAMING_HEADERS = /^(content-length|transfer-encoding|trailer|expect)$/i;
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

/** An array gives a header for each item. Kujo passes over what is not a string, and programs rely on it. */
export function headersIn(dict: Value | undefined): Header[] {
  const entries = dict instanceof Dict ? dict.entries() : [];
  return entries
    .flatMap(([name, value]) =>
      value instanceof List ? value.items.map((item) => [name, item]) : [[name, value]],
    )
    .filter((entry): entry is Header => typeof entry[1] === "string");
}

/** `name` is in lower case. */
export function headerOf(headers: readonly Header[], name: string): string | undefined {
  return headers.find(([given]) => given.toLowerCase() === name)?.[1];
}

/** The values of a repeated header are joined, under the first spelling of its name. */
export function headersDict(headers: readonly Header[]): Dict {
  const joined = new Map<string, Header>();
  for (const [name, value] of headers) {
    const key = name.toLowerCase();
    const earlier = joined.get(key);
    joined.set(
      key,
      earlier ? [earlier[0], `${earlier[1]}${key === "cookie" ? "; " : ", "}${value}`] : [name, value],
    );
  }
  return Dict.from(joined.values());
}

/** Such a reply has no body, though its headers may describe one. */
export function isBodiless(status: number): boolean {
  return status === 204 || status === 304;
}
