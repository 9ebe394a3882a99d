// Reads BMP files. The package that writes them reads only a few of the kinds that programs save.
// https://learn.microsoft.com/en-us/windows/win32/gdi/bitmap-storage
import { spend } from "../../../values/meter.js";
import type { Pixels } from "./pixels.js";

const FILE_HEADER_BYTES = 14;
/** The header of OS/2 1.x, which has 16-bit sizes and palette entries of three bytes. */
const CORE_HEADER_BYTES = 12;
const [PLAIN, RUNS_8, RUNS_4, MASKS, MASKS_WITH_ALPHA] = [0, 1, 2, 3, 6];
const [END_OF_ROW, END_OF_PICTURE, JUMP] = [0, 1, 2];

/** Gives the four bytes of the colour that a pixel's bits stand for. */
type Painter = (bits: number, data: Uint8Array, at: number) => void;

/** A read past the end of the file throws a RangeError. */
export class Bmp {
  readonly width: number;
  readonly height: number;
  private readonly view: DataView;
  private readonly headerBytes: number;
  private readonly isTopDown: boolean;
  private readonly depth: number;
  private readonly compression: number;

  constructor(bytes: Uint8Array) {
    const view = (this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length));
    this.headerBytes = view.getUint32(14, true);
    const isCore = this.headerBytes === CORE_HEADER_BYTES;
    const height = isCore ? view.getUint16(20, true) : view.getInt32(22, true);
    this.width = isCore ? view.getUint16(18, true) : view.getUint32(18, true);
    this.height = Math.abs(height);
    this.isTopDown = height < 0;
    this.depth = view.getUint16(isCore ? 24 : 28, true);
    this.compression = this.field(30);
  }

  /** Null if the depth and the compression make no sense together. */
  decode(): Pixels | null {
    const { width, height, depth, compression } = this;
    const hasRuns = (compression === RUNS_8 && depth === 8) || (compression === RUNS_4 && depth === 4);
    const depths = compression === PLAIN ? [1, 2, 4, 8, 16, 24, 32] : this.hasMasks ? [16, 32] : [];
    if (!hasRuns && !depths.includes(depth)) return null;
    const data = new Uint8Array(width * height * 4);
    const paint = depth <= 8 ? this.palettePainter() : this.maskPainter();
    if (hasRuns) this.readRuns(data, paint);
    else this.readRows(data, paint);
    return { width, height, data };
  }

  private get hasMasks(): boolean {
    return this.compression === MASKS || this.compression === MASKS_WITH_ALPHA;
  }

  /** A field that a short header lacks is zero. */
  private field(offset: number): number {
    return offset + 4 <= FILE_HEADER_BYTES + this.headerBytes ? this.view.getUint32(offset, true) : 0;
  }

  private rowStart(y: number): number {
    return (this.isTopDown ? y : this.height - 1 - y) * this.width * 4;
  }

  private palettePainter(): Painter {
    const { view } = this;
    const start = FILE_HEADER_BYTES + this.headerBytes;
    const entryBytes = this.headerBytes === CORE_HEADER_BYTES ? 3 : 4;
    const count = this.field(46) || 1 << this.depth;
    return (index, data, at) => {
      const entry = start + index * entryBytes;
      for (let i = 0; i < 3; i++) data[at + i] = index < count ? view.getUint8(entry + 2 - i) : 0;
      data[at + 3] = 255;
    };
  }

  private maskPainter(): Painter {
    const mask = (index: number): number => this.view.getUint32(54 + 4 * index, true);
    const plain = this.depth === 16 ? [0x7c00, 0x3e0, 0x1f, 0] : [0xff0000, 0xff00, 0xff, 0];
    const alpha = (): number => (this.compression === MASKS_WITH_ALPHA ? mask(3) : this.field(66));
    const masks = this.hasMasks ? [mask(0), mask(1), mask(2), alpha()] : plain;
    const scales = masks.map((bits) => 255 / bits);
    return (bits, data, at) => {
      for (let i = 0; i < 4; i++)
        data[at + i] = masks[i] ? ((bits & masks[i]) >>> 0) * scales[i] + 0.5 : i === 3 ? 255 : 0;
    };
  }

  /** The bits of a pixel in the packed ones that begin at `start`. */
  private bitsAt(start: number, index: number): number {
    const { view, depth } = this;
    const at = start + Math.floor((index * depth) / 8);
    if (depth <= 8) return (view.getUint8(at) >> (8 - depth - ((index * depth) % 8))) & ((1 << depth) - 1);
    if (depth === 32) return view.getUint32(at, true);
    return view.getUint16(at, true) | (depth === 24 ? view.getUint8(at + 2) << 16 : 0);
  }

  private readRows(data: Uint8Array, paint: Painter): void {
    const { width, height } = this;
    const stride = Math.ceil((width * this.depth) / 32) * 4;
    for (let y = 0, start = this.view.getUint32(10, true); y < height; y++, start += stride) {
      const row = this.rowStart(y);
      for (let x = 0; x < width; x++) {
        if (x % 1024 === 0) spend(Math.min(width, 1024));
        paint(this.bitsAt(start, x), data, row + x * 4);
      }
    }
  }

  /** Pixels that the runs pass over stay transparent. */
  private readRuns(data: Uint8Array, paint: Painter): void {
    const { view, width, height, depth } = this;
    for (let at = view.getUint32(10, true), x = 0, y = 0; y < height;) {
      const [repeats, code] = [view.getUint8(at++), view.getUint8(at++)];
      if (repeats === 0 && code === END_OF_PICTURE) return;
      if (repeats === 0 && code === END_OF_ROW) [x, y] = [0, y + 1];
      else if (repeats === 0 && code === JUMP) [x, y] = [x + view.getUint8(at++), y + view.getUint8(at++)];
      else {
        // The code is either what repeats, or the number of pixels that follow it.
        for (let i = 0; i < (repeats || code) && x < width; i++, x++) {
          const bits = repeats ? this.bitsAt(at - 1, i % (8 / depth)) : this.bitsAt(at, i);
          paint(bits, data, this.rowStart(y) + x * 4);
        }
        if (repeats === 0) at += Math.ceil((code * depth) / 16) * 2;
      }
      spend(1 + (repeats || code));
    }
  }
}
