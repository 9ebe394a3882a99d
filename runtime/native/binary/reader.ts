import { Refusal } from "../errors.js";

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Reads the binary format. It checks only that the bytes last, and leaves the rest to the engine. */
export class Reader {
  constructor(
    readonly bytes: Uint8Array,
    public offset = 0,
  ) {}

  byte(): number {
    if (this.offset >= this.bytes.length) throw new Refusal("it ends too soon");
    return this.bytes[this.offset++];
  }

  /** An unsigned LEB128. It also steps over a signed one. */
  number(): number {
    let value = 0;
    for (let scale = 1; ; scale *= 128) {
      const byte = this.byte();
      value += (byte & 127) * scale;
      if (byte < 128) return value;
    }
  }

  /** A signed LEB128. */
  signed(): number {
    const start = this.offset;
    const value = this.number();
    return this.bytes[this.offset - 1] & 64 ? value - 128 ** (this.offset - start) : value;
  }

  /** Bytes, after their count. */
  sized(): Uint8Array {
    const length = this.number();
    return this.bytes.subarray(this.offset, (this.offset += length));
  }

  name(): string {
    return decoder.decode(this.sized());
  }

  list<T>(readItem: () => T): T[] {
    return Array.from({ length: this.number() }, readItem);
  }
}
