import { reserve } from "../../values/meter.js";

const encoder = new TextEncoder();
const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });
const lossyDecoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Bytes as they are, and a string as UTF-8. */
export function toBytes(data: string | Uint8Array): Uint8Array {
  if (typeof data !== "string") return data;
  reserve(data.length);
  return encoder.encode(data);
}

/** The text, unless the bytes are not UTF-8. */
export function decodeUtf8(bytes: Uint8Array): string | undefined {
  reserve(bytes.length);
  try {
    return decoder.decode(bytes);
  } catch {
    return undefined;
  }
}

/** Bytes that are not UTF-8 become U+FFFD. A byte-order mark is kept, as it is by `decodeUtf8`. */
export function lossyText(bytes: Uint8Array): string {
  return lossyDecoder.decode(bytes);
}
