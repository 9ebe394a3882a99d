// Frames between a sandbox's host and its worker, through shared memory, which a worker can read without its event loop.
// Towards the worker there is a ring of slots. The host never waits for room in it: it is told when there is some again.
// The other way there is one slot, which is used only while the host is watching it; all else is posted.

/** Text is short. */
export type Frame = string | Uint8Array<ArrayBuffer>;

const SLOTS = 64;
const SLOT_BYTES = 4096;
export const MAX_TEXT = SLOT_BYTES / 2;

/** The words of the header. */
const enum Word {
  /** How many slots have been filled, and emptied. */
  Written = 0,
  Read = 1,
  /** 1 if the writer has more to write. */
  Stalled = 2,
  /** 1 if the reader's event loop has to be told of the next frame. */
  Away = 3,
  /** Whether the host is watching, or the length of the reply that it has been handed. */
  Reply = 4,
  /** How many posted frames the watching host has had. */
  Received = 5,
  /** For each slot, the size of the frame that it is a part of: in bytes, or negated in units of text. */
  Sizes = 8,
}

const [UNWATCHED, WATCHED] = [0, -1];

const HEADER_BYTES = 4 * (Word.Sizes + SLOTS);

/** Undefined in a page that is not cross-origin isolated. */
export function createPipe(): SharedArrayBuffer | undefined {
  const isShareable = typeof SharedArrayBuffer === "function" && globalThis.crossOriginIsolated !== false;
  return isShareable ? new SharedArrayBuffer(HEADER_BYTES + (SLOTS + 1) * SLOT_BYTES) : undefined;
}

/** About what it costs to put a thread to sleep and wake it. */
const SPIN_MS = 0.04;
const MAX_REST = 256;

/** Waits by looking, which is cheaper than sleeping if the other thread answers at once. It gives up where that fails. */
class Spinner {
  private rest = 0;
  private misses = 0;

  get isWorthTrying(): boolean {
    return this.rest === 0 || --this.rest === 0;
  }

  /** Tells whether the word changed in time. */
  spin(header: Int32Array, word: Word, value: number): boolean {
    for (const end = performance.now() + SPIN_MS; Atomics.load(header, word) === value;) {
      if (performance.now() < end) continue;
      // The other thread is asleep the first time, and slow to wake.
      if (++this.misses > 2) this.rest = Math.min(2 ** this.misses, MAX_REST);
      return false;
    }
    this.misses = 0;
    return true;
  }
}

abstract class PipeEnd {
  protected readonly header: Int32Array;
  protected readonly bytes: Uint8Array;
  protected readonly spinner = new Spinner();
  private readonly units: Uint16Array;
  /** How many slots this end has dealt with, and how much of the current frame. */
  protected count = 0;
  protected offset = 0;

  /** `nudge` posts an empty message to the other end. */
  constructor(
    pipe: SharedArrayBuffer,
    protected readonly nudge: () => void,
  ) {
    this.header = new Int32Array(pipe, 0, HEADER_BYTES / 4);
    this.bytes = new Uint8Array(pipe, HEADER_BYTES);
    this.units = new Uint16Array(pipe, HEADER_BYTES);
  }

  protected putText(slot: number, text: string): void {
    const { units } = this;
    for (let i = 0, at = slot * MAX_TEXT; i < text.length; i++) units[at + i] = text.charCodeAt(i);
  }

  protected textIn(slot: number, length: number): string {
    const units = this.units.subarray(slot * MAX_TEXT, slot * MAX_TEXT + length);
    return String.fromCharCode.apply(null, units as unknown as number[]);
  }
}

export class HostEnd extends PipeEnd {
  private queue: Frame[] = [];
  private sent = 0;

  constructor(pipe: SharedArrayBuffer, nudge: () => void) {
    super(pipe, nudge);
    this.header[Word.Away] = 1;
  }

  write(frame: Frame): void {
    this.queue.push(frame);
    this.resume();
  }

  /** Call it when the worker nudges. */
  resume(): void {
    const { header, queue, count } = this;
    while (this.sent < queue.length && this.hasRoom()) {
      const frame = queue[this.sent];
      const slot = this.count & (SLOTS - 1);
      if (typeof frame === "string") {
        this.putText(slot, frame);
        header[Word.Sizes + slot] = -frame.length;
      } else {
        this.bytes.set(frame.subarray(this.offset, (this.offset += SLOT_BYTES)), slot * SLOT_BYTES);
        header[Word.Sizes + slot] = frame.length;
        if (this.offset >= frame.length) this.offset = 0;
      }
      if (this.offset === 0) queue[this.sent++] = "";
      Atomics.store(header, Word.Written, (this.count = (this.count + 1) | 0));
    }
    if (this.sent === queue.length) queue.length = this.sent = 0;
    if (this.count === count || Atomics.notify(header, Word.Written) > 0) return;
    if (Atomics.exchange(header, Word.Away, 0) === 1) this.nudge();
  }

  private hasRoom(): boolean {
    const { header, count } = this;
    if (((count - Atomics.load(header, Word.Read)) | 0) < SLOTS) return true;
    // Set before looking again, so that a reader who empties a slot just now still sees it.
    Atomics.store(header, Word.Stalled, 1);
    return ((count - Atomics.load(header, Word.Read)) | 0) < SLOTS;
  }

  /** Watches a moment for the worker's next frame. `received` counts those that came by post. */
  watch(received: number): string | undefined {
    const { header, spinner } = this;
    if (!spinner.isWorthTrying) return undefined;
    header[Word.Received] = received;
    Atomics.store(header, Word.Reply, WATCHED);
    spinner.spin(header, Word.Reply, WATCHED);
    const length = Atomics.exchange(header, Word.Reply, UNWATCHED);
    return length > 0 ? this.textIn(SLOTS, length) : undefined;
  }
}

export class WorkerEnd extends PipeEnd {
  private frame = new Uint8Array();

  /** The next frame, if its last piece comes within the time. */
  read(milliseconds: number): Frame | undefined {
    const { header, spinner } = this;
    if (milliseconds > 0 && !(spinner.isWorthTrying && spinner.spin(header, Word.Written, this.count)))
      Atomics.wait(header, Word.Written, this.count, milliseconds);
    let frame: Frame | undefined;
    while (!frame && Atomics.load(header, Word.Written) !== this.count) {
      const slot = this.count & (SLOTS - 1);
      const size = header[Word.Sizes + slot];
      frame = size < 0 ? this.textIn(slot, -size) : this.takePiece(slot, size);
      Atomics.store(header, Word.Read, (this.count = (this.count + 1) | 0));
    }
    if (Atomics.exchange(header, Word.Stalled, 0) === 1) this.nudge();
    return frame;
  }

  private takePiece(slot: number, size: number): Frame | undefined {
    if (this.offset === 0) this.frame = new Uint8Array(size);
    const { frame, offset } = this;
    const length = Math.min(SLOT_BYTES, size - offset);
    frame.set(this.bytes.subarray(slot * SLOT_BYTES, slot * SLOT_BYTES + length), offset);
    this.offset = (offset + length) % size;
    if (this.offset > 0) return undefined;
    this.frame = new Uint8Array();
    return frame;
  }

  /** Asks to be nudged for the next frame. Gives false if one has come already. */
  leave(): boolean {
    Atomics.store(this.header, Word.Away, 1);
    return Atomics.load(this.header, Word.Written) === this.count;
  }

  /** Hands over the frame if the host is watching, and has had all the `posted` ones that must come before it. */
  reply(frame: Frame, posted: number): boolean {
    const { header } = this;
    if (typeof frame !== "string" || Atomics.load(header, Word.Reply) !== WATCHED) return false;
    if (header[Word.Received] !== posted) return false;
    this.putText(SLOTS, frame);
    return Atomics.compareExchange(header, Word.Reply, WATCHED, frame.length) === WATCHED;
  }
}
