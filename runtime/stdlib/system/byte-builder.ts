import { grow, spend } from "../../values/meter.js";

/** Gathers bytes whose final size is not ours to choose, and stops at the limits while they grow. */
export class ByteBuilder {
  length = 0;
  private readonly chunks: Uint8Array[] = [];

  /** The chunk must not change afterwards. */
  add(chunk: Uint8Array): void {
    if (chunk.length === 0) return;
    grow(chunk.length, (this.length += chunk.length));
    spend(chunk.length >> 6);
    this.chunks.push(chunk);
  }

  finish(): Uint8Array {
    if (this.chunks.length === 1) return this.chunks[0];
    const bytes = new Uint8Array(this.length);
    let offset = 0;
    for (const chunk of this.chunks) {
      bytes.set(chunk, offset);
      offset += chunk.length;
    }
    return bytes;
  }
}
