import { Refusal } from "../errors.js";

const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/** Reads the binary format of a module that the engine has already validated. */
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

  name(): string {
    const length = this.number();
    return decoder.decode(this.bytes.subarray(this.offset, (this.offset += length)));
  }

  list<T>(readItem: () => T): T[] {
    return Array.from({ length: this.number() }, readItem);
  }
}
