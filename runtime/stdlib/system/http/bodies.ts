// Between a body's bytes and a script's text, by the charset that the message declares.
import type { Header } from "../../../host/operations.js";
import { reserve } from "../../../values/meter.js";
import { decodeUtf8, lossyText, toBytes } from "../../support/utf8.js";
import { encodingNamed, encodingOf, UTF_8, type Encoding } from "../encodings.js";
import { isCatchable } from "../waits.js";
import { headerOf } from "./headers.js";

const CHARSET = /(;\s*charset\s*=\s*)["']?([\w.:-]+)["']?/i;
const MARKUP_CHARSET = /<(?:meta\s[^<>]*?charset|\?xml\s[^<>]*?encoding)\s*=\s*["']?([\w.:-]+)/i;
/** Browsers look this far into a page for its charset. */
const MARKUP_BYTES = 1024;
const NOT_ASCII = /[^\0-\x7f]/;

/** `body_bytes` is there only if the text could not hold all of them. */
export type BodyFields = { body: string } | { body: string; body_bytes: Uint8Array };

function encodingFor(label: string | undefined): Encoding | undefined {
  try {
    return label === undefined ? undefined : encodingNamed("charset", label);
  } catch (error) {
    if (!isCatchable(error)) throw error;
    return undefined;
  }
}

function likelyEncoding(bytes: Uint8Array, type: string): Encoding {
  const declared = encodingFor(CHARSET.exec(type)?.[2]);
  // Latin-1 is what servers say by default, and text that is really in it is hardly ever valid UTF-8.
  if (declared && declared.name !== "windows-1252") return declared;
  if (/html|xml/i.test(type) && !declared) {
    const named = encodingFor(MARKUP_CHARSET.exec(lossyText(bytes).slice(0, MARKUP_BYTES))?.[1]);
    // Markup that could be read this far is not in UTF-16, whatever it says.
    if (named?.lineFeed.length === 1 && !(named.name === "windows-1252" && isUtf8(bytes))) return named;
  }
  if (isUtf8(bytes)) return UTF_8;
  const hasUtf8 = /[^\0-\x7f\ufffd]/.test(lossyText(bytes));
  return declared ?? (/^text\//i.test(type) && !hasUtf8 ? encodingNamed("charset", "windows-1252") : UTF_8);
}

function isUtf8(bytes: Uint8Array): boolean {
  return decodeUtf8(bytes) !== undefined;
}

export function bodyFields(bytes: Uint8Array, headers: readonly Header[]): BodyFields {
  reserve(bytes.length);
  const { encoding, start } = encodingOf(
    bytes,
    likelyEncoding(bytes, headerOf(headers, "content-type") ?? ""),
  );
  const text = bytes.subarray(start);
  const body = encoding.decode(text);
  return body === undefined ? { body: encoding.decode(text, true) as string, body_bytes: bytes } : { body };
}

/** Undefined unless the encoding has a single byte for each of the characters. */
function singleBytes(text: string, encoding: Encoding): Uint8Array | undefined {
  const byteOf = new Map(
    Array.from({ length: 256 }, (_, byte) => [encoding.decode(Uint8Array.of(byte)), byte]),
  );
  reserve(text.length);
  const bytes = new Uint8Array(text.length);
  for (let at = 0; at < text.length; at++) {
    const byte = byteOf.get(text[at]);
    if (byte === undefined) return undefined;
    bytes[at] = byte;
  }
  return bytes;
}

/** Text is sent in the charset that the headers name. Where it cannot be, it is sent as UTF-8, and they then say so. */
export function encodeBody(
  body: string | Uint8Array,
  headers: Header[],
): { body: Uint8Array; headers: Header[] } {
  const encoding = encodingFor(CHARSET.exec(headerOf(headers, "content-type") ?? "")?.[2]);
  if (
    typeof body !== "string" ||
    !encoding ||
    encoding.name === "UTF-8" ||
    (encoding.lineFeed.length === 1 && !NOT_ASCII.test(body))
  )
    return { body: toBytes(body), headers };
  const bytes = singleBytes(body, encoding);
  if (bytes) return { body: bytes, headers };
  const relabelled = headers.map(([name, value]): Header => [
    name,
    /^content-type$/i.test(name) ? value.replace(CHARSET, "$1utf-8") : value,
  ]);
  return { body: toBytes(body), headers: relabelled };
}
