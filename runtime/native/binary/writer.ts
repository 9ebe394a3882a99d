/** Writes the binary format. */
export class Writer {
  private buffer = new Uint8Array(256);
  length = 0;

  /** A view, good until the next write. */
  get written(): Uint8Array<ArrayBuffer> {
    return this.buffer.subarray(0, this.length);
  }

  clear(): this {
    this.length = 0;
    return this;
  }

  bytes(bytes: ArrayLike<number>): this {
    if (this.length + bytes.length > this.buffer.length) {
      const { written } = this;
      this.buffer = new Uint8Array(2 * (this.length + bytes.length));
      this.buffer.set(written);
    }
    this.buffer.set(bytes, this.length);
    this.length += bytes.length;
    return this;
  }

  /** The bytes, after their count. */
  sized(bytes: ArrayLike<number>): this {
    return this.bytes(unsigned(bytes.length)).bytes(bytes);
  }
}

/** LEB128. */
export function unsigned(value: number): number[] {
  return value < 128 ? [value] : [(value & 127) | 128, ...unsigned(value >>> 7)];
}

/** Signed LEB128, for a value that is not negative. */
export function signed(value: number): number[] {
  return value < 64 ? [value] : [(value & 127) | 128, ...signed(value >>> 7)];
}

/** For ASCII. */
export function encodeName(name: string): number[] {
  return [...unsigned(name.length), ...Array.from(name, (letter) => letter.charCodeAt(0))];
}
