const CAPACITY = 64 * 1024;
const [LOCK, FILLED, SENT] = [0, 1, 2];
const HEADER_BYTES = 12;
/** UTF-8 takes at most this many bytes for one of a string's units. */
const UNIT_BYTES = 3;

/**
 * Output that waits in shared memory, so that another thread can send it while the script's is busy or gone.
 * Only the script's thread adds and empties. Whoever sends holds the lock.
 */
export class OutputBuffer {
  private readonly state: Int32Array;
  private readonly bytes: Buffer;

  constructor(readonly memory = new SharedArrayBuffer(HEADER_BYTES + CAPACITY)) {
    this.state = new Int32Array(memory, 0, HEADER_BYTES / 4);
    this.bytes = Buffer.from(memory, HEADER_BYTES);
  }

  /** False if there may not be room. */
  add(text: string): boolean {
    const filled = this.state[FILLED];
    if (filled + text.length * UNIT_BYTES > CAPACITY) return false;
    Atomics.store(this.state, FILLED, filled + this.bytes.write(text, filled));
    return true;
  }

  /** Hands over what is unsent, and starts afresh. */
  empty(send: (bytes: Uint8Array) => void): void {
    if (this.state[FILLED] === 0) return;
    while (!this.tryLock()) Atomics.wait(this.state, LOCK, 1);
    try {
      send(this.unsent);
    } finally {
      this.state[FILLED] = this.state[SENT] = 0;
      this.unlock();
    }
  }

  get unsent(): Uint8Array {
    return this.bytes.subarray(Atomics.load(this.state, SENT), Atomics.load(this.state, FILLED));
  }

  markSent(count: number): void {
    Atomics.add(this.state, SENT, count);
  }

  tryLock(): boolean {
    return Atomics.compareExchange(this.state, LOCK, 0, 1) === 0;
  }

  unlock(): void {
    Atomics.store(this.state, LOCK, 0);
    Atomics.notify(this.state, LOCK);
  }
}
