import type { CellMemory } from "../../../wasm-abi/cells.js";
import { readUtf8 } from "../../../wasm-abi/utf8.js";
import type { Account } from "../account.js";
import { refuse } from "./errno.js";

export const MAX_PATH_BYTES = 4096;
const MAX_VECTORS = 1024;
/** Long transfers go in pieces, with a look at the clock after each. `getRandomValues` takes no more. */
const PIECE_BYTES = 65_536;
/** A transfer may stop short, and the count that it reports must fit in 32 bits. */
const MAX_TRANSFER_BYTES = 2 ** 30;

/** The module's memory, as system calls use it. Every address is checked. */
export class Guest {
  constructor(
    private readonly memory: CellMemory,
    private readonly account: Account,
  ) {}

  bytes(address: number, length: number): Uint8Array<ArrayBuffer> {
    return this.memory.view(address, length);
  }

  record(address: number, length: number): DataView {
    const { buffer, byteOffset } = this.bytes(address, length);
    return new DataView(buffer, byteOffset, length);
  }

  /** A record for the host to fill in. */
  blank(address: number, length: number): DataView {
    this.bytes(address, length).fill(0);
    return this.record(address, length);
  }

  setU32(address: number, value: number): void {
    this.record(address, 4).setUint32(0, value, true);
  }

  setU64(address: number, value: number | bigint): void {
    this.record(address, 8).setBigUint64(0, BigInt(value), true);
  }

  path(address: number, length: number): string {
    if (length > MAX_PATH_BYTES) refuse("ENAMETOOLONG");
    const path = readUtf8(this.bytes(address, length), 0, length) ?? refuse("EILSEQ");
    if (path.includes("\0")) refuse("EINVAL");
    return path || refuse("ENOENT");
  }

  *pieces(address: number, length: number): Generator<Uint8Array<ArrayBuffer>> {
    const bytes = this.bytes(address, length);
    for (let offset = 0; offset < length; offset += PIECE_BYTES) {
      const piece = bytes.subarray(offset, offset + PIECE_BYTES);
      this.account.spend(1 + (piece.length >> 4));
      yield piece;
    }
  }

  /** Calls `move` on each piece of a list of buffers until it falls short, and returns the bytes moved. */
  transfer(vectors: number, count: number, move: (piece: Uint8Array, done: number) => number): number {
    if (count > MAX_VECTORS) refuse("EINVAL");
    this.account.spend(count);
    const list = this.record(vectors, 8 * count);
    let done = 0;
    for (let i = 0; i < count; i++) {
      for (const piece of this.pieces(list.getUint32(8 * i, true), list.getUint32(8 * i + 4, true))) {
        const moved = move(piece, done);
        done += moved;
        if (moved < piece.length || done >= MAX_TRANSFER_BYTES) return done;
      }
    }
    return done;
  }
}
