import type { CellMemory } from "../../../wasm-abi/cells.js";
import { Fault } from "../errors.js";

/** Small, so that a module with one page of memory has room for it. */
const FIRST_BLOCK = 1024;

export interface Allocator {
  readonly memory: CellMemory;
  allocate(size: number): number;
  free(address: number): void;
}

function aligned(size: number): number {
  return size + (-size & 15);
}

/**
 * The module memory that the host writes arguments to: a stack, so that calls can nest. It is one block that
 * is kept between calls. When that is outgrown, the stack goes on in a larger one and nothing moves.
 */
export class Scratch {
  top = 0;
  private start = 0;
  /** Below `start` until there is a block. */
  end = -1;
  private readonly outgrown: number[] = [];

  constructor(private readonly allocator: Allocator) {}

  /** A 16-aligned address. Views of the memory must be fetched again afterwards. */
  take(size: number): number {
    const address = this.top;
    const top = address + aligned(size);
    // Never quite full, so that a mark at the end of one block cannot be the start of its neighbour.
    if (top >= this.end) return this.takeFromNewBlock(size);
    this.top = top;
    return address;
  }

  /** Keeps only `size` bytes of what was last taken, at `address`. */
  shrink(address: number, size: number): void {
    this.top = address + aligned(size);
  }

  /** Lets go of everything taken since `top` was `mark`. All of a newer block was taken since. */
  reset(mark: number): void {
    this.top = mark >= this.start && mark < this.end ? mark : this.start;
  }

  /** For when no call is in progress. */
  freeOutgrown(): void {
    for (const address of this.outgrown.splice(0)) this.allocator.free(address);
  }

  private takeFromNewBlock(size: number): number {
    const least = aligned(size) + 16;
    const current = this.end - this.start;
    const grown = current < 2 ** 20 ? 2 * current : 1.25 * current;
    let length = aligned(Math.ceil(Math.max(least + FIRST_BLOCK, grown)));
    const address = this.allocator.allocate(length) || this.allocator.allocate((length = least));
    if (address === 0) throw new Fault(`is out of memory: scruff_alloc has no room for ${least} bytes`);
    if (address % 16 !== 0 || address + length > this.allocator.memory.bytes.length) {
      const problem = address % 16 === 0 ? "out of bounds" : "not 16-aligned";
      throw new Fault(`returned the address ${address} from scruff_alloc(${length}), which is ${problem}`);
    }
    if (this.start !== 0) this.outgrown.push(this.start);
    this.top = this.start = address;
    this.end = address + length;
    return this.take(size);
  }
}
