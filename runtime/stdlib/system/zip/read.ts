// Reads an archive's directory. fflate does not report an entry's kind or check its CRC, so that is done here.
import type { ZipPassThrough } from "fflate";
import { fail } from "../../../syntax/errors.js";
import { spend } from "../../../values/meter.js";
import { decodeUtf8 } from "../../support/utf8.js";
import { encodingNamed } from "../encodings.js";
import { fflate } from "./deflate.js";

export interface ZipEntry {
  name: string;
  size: number;
  isLink: boolean;
  method: number;
  encrypted: boolean;
  crc: number;
  packed: Uint8Array;
}

const [END_RECORD, DIRECTORY_RECORD, ZIP64_END_LOCATOR] = [0x06054b50, 0x02014b50, 0x07064b50];
const [STORED, DEFLATED] = [0, 8];
const [ZIP64_FIELD, UNICODE_NAME_FIELD] = [1, 0x7075];
const SEE_ZIP64 = 0xffffffff;
/** Deflate expands at most about a thousand times, so a slice this small cannot give a large surprise. */
const SLICE_BYTES = 4096;

/** The format's own code page is 437. macOS and Linux write UTF-8 unmarked, and other text is hardly ever valid as that. */
function decodeName(bytes: Uint8Array): string {
  return decodeUtf8(bytes) ?? (encodingNamed("unzip", "cp437").decode(bytes) as string);
}

function newChecksum(): ZipPassThrough {
  return Object.assign(new fflate.exports.ZipPassThrough(""), { ondata() {} });
}

function crcOf(bytes: Uint8Array): number {
  const checksum = newChecksum();
  checksum.push(bytes, true);
  return checksum.crc >>> 0;
}

/** `what` begins the message of a failure. */
export function entriesOf(archive: Uint8Array, what: string, maxEntries: number): ZipEntry[] {
  const invalid = (): never => fail("INVALID_DATA", `${what}: invalid Zip archive`);
  const slice = (at: number, size: number): Uint8Array =>
    at >= 0 && at + size <= archive.length ? archive.subarray(at, at + size) : invalid();
  const number = (at: number, size: number): number =>
    slice(at, size).reduceRight((sum, byte) => sum * 256 + byte, 0);

  let end = archive.length - 22;
  while (number(end, 4) !== END_RECORD) if (archive.length - --end > 22 + 0xffff) invalid();
  const end64 = end >= 20 && number(end - 20, 4) === ZIP64_END_LOCATOR ? number(end - 12, 8) : undefined;
  const count = end64 === undefined ? number(end + 10, 2) : number(end64 + 32, 8);
  let at = end64 === undefined ? number(end + 16, 4) : number(end64 + 48, 8);
  if (count > maxEntries) {
    fail(
      "INVALID_DATA",
      `Archive contains ${count} entries which exceeds maximum entry count (${maxEntries})`,
    );
  }

  return Array.from({ length: count }, (): ZipEntry => {
    const record = at;
    if (number(record, 4) !== DIRECTORY_RECORD) invalid();
    const [nameLength, extraLength, commentLength] = [28, 30, 32].map((field) => number(record + field, 2));
    const extraEnd = record + 46 + nameLength + extraLength;
    at = extraEnd + commentLength;
    const extraField = (id: number): number | undefined => {
      for (let field = extraEnd - extraLength; field + 4 <= extraEnd; field += 4 + number(field + 2, 2)) {
        if (number(field, 2) === id) return field + 4;
      }
      return undefined;
    };
    let name = slice(record + 46, nameLength);
    // Beside a name in its own code page an archiver may put it in UTF-8, with a checksum of the one it stands for.
    const unicode = extraField(UNICODE_NAME_FIELD);
    if (unicode && number(unicode - 2, 2) > 5 && number(unicode + 1, 4) === crcOf(name))
      name = slice(unicode + 5, number(unicode - 2, 2) - 5);
    let wide = 0;
    const [size, packedSize, local] = [24, 20, 42]
      .map((field) => number(record + field, 4))
      .map((value) =>
        value === SEE_ZIP64 ? number((extraField(ZIP64_FIELD) ?? invalid()) + 8 * wide++, 8) : value,
      );
    return {
      name: decodeName(name),
      size,
      isLink: (number(record + 40, 2) & 0o170000) === 0o120000,
      method: number(record + 10, 2),
      encrypted: (number(record + 8, 2) & 1) === 1,
      crc: number(record + 16, 4),
      packed: slice(local + 30 + number(local + 26, 2) + number(local + 28, 2), packedSize),
    };
  });
}

/** Hands on the contents in parts, and never more than the entry declares. */
export function unpack(
  { name, size, method, encrypted, crc, packed }: ZipEntry,
  write: (part: Uint8Array) => void,
): void {
  const refuse = (reason: string): never =>
    fail("INVALID_DATA", `Failed to extract file '${name}': ${reason}`);
  if (encrypted) refuse("encrypted entries are not supported");
  if (method !== STORED && method !== DEFLATED) refuse(`compression method ${method} is not supported`);
  const checksum = newChecksum();
  const parts: Uint8Array[] = [];
  const inflater = method === DEFLATED ? new fflate.exports.Inflate((part) => parts.push(part)) : undefined;
  for (let at = 0; at < packed.length; at += SLICE_BYTES) {
    const slice = packed.subarray(at, at + SLICE_BYTES);
    spend(SLICE_BYTES);
    try {
      if (inflater) inflater.push(slice, at + SLICE_BYTES >= packed.length);
      else parts.push(slice);
    } catch {
      refuse("its data is damaged");
    }
    for (const part of parts.splice(0)) {
      if (checksum.size + part.length > size) refuse("it is larger than it declares");
      checksum.push(part);
      write(part);
    }
  }
  checksum.push(new Uint8Array(), true);
  if (checksum.size !== size || checksum.crc >>> 0 !== crc) refuse("its checksum is wrong");
}
