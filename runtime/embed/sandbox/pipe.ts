// Frames from the host to the worker through shared memory, which a worker can read without its event loop.
// The memory holds one piece of one frame at a time. The host never waits: it is told when there is room again.

const PIECE_BYTES = 256 * 1024;
const HEADER_BYTES = 16;

/** The words of the header. */
const enum Word {
  /** The size of the piece that is waiting, or 0. */
  Piece,
  /** The size of the frame that it belongs to. */
  Frame,
  /** 1 if the writer has more to write. */
  Stalled,
}

/** Undefined in a page that is not cross-origin isolated. */
export function createPipe(): SharedArrayBuffer | undefined {
  const isShareable = typeof SharedArrayBuffer === "function" && globalThis.crossOriginIsolated !== false;
  return isShareable ? new SharedArrayBuffer(HEADER_BYTES + PIECE_BYTES) : undefined;
}

abstract class PipeEnd {
  protected readonly header: Int32Array;
  protected readonly body: Uint8Array;
  /** How much of the current frame has passed. */
  protected offset = 0;

  /** `nudge` posts an empty message to the other end. */
  constructor(
    pipe: SharedArrayBuffer,
    protected readonly nudge: () => void,
  ) {
    this.header = new Int32Array(pipe, 0, HEADER_BYTES / 4);
    this.body = new Uint8Array(pipe, HEADER_BYTES);
  }
}

export class PipeWriter extends PipeEnd {
  private readonly queue: Uint8Array[] = [];

  write(frame: Uint8Array): void {
    this.queue.push(frame);
    this.resume();
  }

  /** Call it when the reader nudges. */
  resume(): void {
    const { header, queue } = this;
    while (queue.length > 0) {
      // Set before looking, so that a reader who takes the piece just now still sees it.
      Atomics.store(header, Word.Stalled, 1);
      if (Atomics.load(header, Word.Piece) !== 0) return;
      Atomics.store(header, Word.Stalled, 0);
      const piece = queue[0].subarray(this.offset, this.offset + PIECE_BYTES);
      this.body.set(piece);
      header[Word.Frame] = queue[0].length;
      this.offset = (this.offset + piece.length) % queue[0].length;
      if (this.offset === 0) queue.shift();
      Atomics.store(header, Word.Piece, piece.length);
      if (Atomics.notify(header, Word.Piece) === 0) this.nudge();
    }
  }
}

export class PipeReader extends PipeEnd {
  private frame = new Uint8Array();

  /** The next frame, if its last piece comes within the time. */
  read(milliseconds: number): Uint8Array | undefined {
    const { header } = this;
    if (milliseconds > 0) Atomics.wait(header, Word.Piece, 0, milliseconds);
    const size = Atomics.load(header, Word.Piece);
    if (size === 0) return undefined;
    if (this.offset === 0) this.frame = new Uint8Array(header[Word.Frame]);
    const { frame } = this;
    frame.set(this.body.subarray(0, size), this.offset);
    this.offset = (this.offset + size) % frame.length;
    Atomics.store(header, Word.Piece, 0);
    if (Atomics.exchange(header, Word.Stalled, 0) === 1) this.nudge();
    if (this.offset > 0) return undefined;
    this.frame = new Uint8Array();
    return frame;
  }
}
