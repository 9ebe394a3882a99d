import type { Future } from "../values/future.js";

interface Timer {
  readonly due: number;
  readonly order: number;
  readonly future: Future;
}

function isSooner(a: Timer, b: Timer): boolean {
  return a.due < b.due || (a.due === b.due && a.order < b.order);
}

/** A binary heap of the futures that wait for a time. Those due together keep their order. */
export class Timers {
  private heap: Timer[] = [];
  private added = 0;
  private sweepLength = 64;

  add(due: number, future: Future): void {
    if (this.heap.length >= this.sweepLength) this.sweep();
    const timer = { due, order: this.added++, future };
    let at = this.heap.length;
    for (; at > 0 && isSooner(timer, this.heap[(at - 1) >> 1]); at = (at - 1) >> 1)
      this.heap[at] = this.heap[(at - 1) >> 1];
    this.heap[at] = timer;
  }

  /** When the next is due, or Infinity. */
  get next(): number {
    while (this.heap[0]?.future.settled) this.removeFirst();
    return this.heap[0]?.due ?? Infinity;
  }

  fire(now: number): void {
    while (this.next <= now) this.heap[0].future.resolve(null);
  }

  /** Drops those that were settled early, which may not be due for ages. A sorted array is a heap. */
  private sweep(): void {
    this.heap = this.heap.filter(({ future }) => !future.settled).sort((a, b) => (isSooner(a, b) ? -1 : 1));
    this.sweepLength = 64 + 2 * this.heap.length;
  }

  private removeFirst(): void {
    const { heap } = this;
    const last = heap.pop() as Timer;
    if (heap.length === 0) return;
    let at = 0;
    for (let child = 1; child < heap.length; at = child, child = 2 * at + 1) {
      if (child + 1 < heap.length && isSooner(heap[child + 1], heap[child])) child++;
      if (!isSooner(heap[child], last)) break;
      heap[at] = heap[child];
    }
    heap[at] = last;
  }
}
