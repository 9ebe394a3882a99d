import { fail } from "../../syntax/errors.js";
import { reserve, spend } from "../../values/meter.js";
import { TextBuilder } from "../../values/text.js";

/** Bytes encoded at a time: whole groups of three, and few enough to be a call's arguments. */
const CHUNK = 3 * 1024;

export function encodeBase64(bytes: Uint8Array): string {
  const out = new TextBuilder();
  for (let start = 0; start < bytes.length; start += CHUNK) {
    const chunk = bytes.subarray(start, start + CHUNK) as unknown as number[];
    out.add(btoa(String.fromCharCode.apply(null, chunk)));
  }
  return out.finish();
}

function flawIn(text: string): string | undefined {
  const digits = text.length - (text.endsWith("==") ? 2 : text.endsWith("=") ? 1 : 0);
  const stray = text.search(/[^A-Za-z0-9+/]/);
  if (stray >= 0 && stray < digits) return `Invalid byte ${text.charCodeAt(stray)}, offset ${stray}.`;
  if (digits % 4 === 1) return "Encoded text cannot have a 6-bit remainder.";
  if (text.length % 4 !== 0) return "Invalid padding";
  const lastGroup = text.slice(-4);
  if (btoa(atob(lastGroup)) === lastGroup) return undefined;
  return `Invalid last symbol ${text.charCodeAt(digits - 1)}, offset ${digits - 1}.`;
}

/** Reads padded Base64 with nothing between its digits. `context` begins the message of an error. */
export function decodeBase64(text: string, context: string): Uint8Array {
  reserve(text.length);
  const flaw = flawIn(text);
  if (flaw) fail("INVALID_DATA", `${context}: ${flaw}`);
  const bytes = new Uint8Array((text.length / 4) * 3);
  let length = 0;
  for (let start = 0; start < text.length; start += 4 * CHUNK) {
    const binary = atob(text.slice(start, start + 4 * CHUNK));
    spend(binary.length >> 4);
    for (let i = 0; i < binary.length; i++) bytes[length++] = binary.charCodeAt(i);
  }
  return bytes.slice(0, length);
}
