// A camera stores a picture as its sensor saw it, and says in EXIF which way is up. JPEG's codec reads that itself.
import { flip, rotate, type Pixels } from "./pixels.js";

const ORIENTATION_TAG = 0x0112;
const FIELD_BYTES = 12;
const LITTLE_ENDIAN = 0x4949;
/** Some writers keep the mark that precedes the data in a JPEG. */
const JPEG_MARK = "Exif\0\0";
/** The clockwise turn for each orientation from 1 on, and whether a mirroring follows it. */
const REMEDIES: readonly (readonly [degrees: number, mirrors: boolean])[] = [
  [0, false],
  [0, true],
  [180, false],
  [180, true],
  [90, true],
  [90, false],
  [270, true],
  [270, false],
];

function viewOf({ buffer, byteOffset, length }: Uint8Array): DataView {
  return new DataView(buffer, byteOffset, length);
}

function spells(bytes: Uint8Array, at: number, text: string): boolean {
  for (let i = 0; i < text.length; i++) if (bytes[at + i] !== text.charCodeAt(i)) return false;
  return true;
}

/** A chunk is its size, its name, its data and a checksum. */
export function exifInPng(bytes: Uint8Array): Uint8Array | undefined {
  const view = viewOf(bytes);
  for (let at = 8; at + 8 <= bytes.length && !spells(bytes, at + 4, "IEND");) {
    const end = at + 8 + view.getUint32(at);
    if (spells(bytes, at + 4, "eXIf")) return bytes.subarray(at + 8, end);
    at = end + 4;
  }
  return undefined;
}

/** A chunk is its name, its size and its data, padded to an even length. */
export function exifInWebp(bytes: Uint8Array): Uint8Array | undefined {
  const view = viewOf(bytes);
  for (let at = 12; at + 8 <= bytes.length;) {
    const end = at + 8 + view.getUint32(at + 4, true);
    if (spells(bytes, at, "EXIF")) return bytes.subarray(at + 8, end);
    at = end + (end % 2);
  }
  return undefined;
}

/** EXIF is a TIFF file, whose first directory has the field. */
function orientationIn(exif: Uint8Array): number | undefined {
  const tiff = viewOf(spells(exif, 0, JPEG_MARK) ? exif.subarray(JPEG_MARK.length) : exif);
  if (tiff.byteLength < 8) return undefined;
  const isLittle = tiff.getUint16(0) === LITTLE_ENDIAN;
  const first = tiff.getUint32(4, isLittle) + 2;
  if (first > tiff.byteLength) return undefined;
  const end = Math.min(first + FIELD_BYTES * tiff.getUint16(first - 2, isLittle), tiff.byteLength);
  for (let at = first; at + FIELD_BYTES <= end; at += FIELD_BYTES)
    if (tiff.getUint16(at, isLittle) === ORIENTATION_TAG) return tiff.getUint16(at + 8, isLittle);
  return undefined;
}

/** Damaged EXIF leaves the picture as it is stored, as in a viewer. */
export function upright(image: Pixels, exif: Uint8Array): Pixels {
  const [degrees, mirrors] = REMEDIES[(orientationIn(exif) ?? 1) - 1] ?? REMEDIES[0];
  const turned = degrees === 0 ? image : rotate(image, degrees);
  return mirrors ? flip(turned, "horizontal") : turned;
}
