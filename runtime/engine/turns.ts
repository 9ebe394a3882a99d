// The busy runtimes of a thread stand in one line, and the event loop turns after each. So however many there are,
// a timer or a request is held up for one turn at most.

/** Taken now, so that a test's fake timers cannot strand a busy script. A timer would be late by 1 to 4 ms. */
export const soon: (work: () => void) => void =
  globalThis.setImmediate ??
  ((work: () => void) => {
    if (typeof MessageChannel !== "function") return void setTimeout(work);
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => (port1.close(), work());
    port2.postMessage(null);
  });

const line: (() => void)[] = [];

function next(): void {
  const turn = line.shift() as () => void;
  if (line.length > 0) soon(next);
  turn();
}

export function queueTurn(turn: () => void): void {
  if (line.push(turn) === 1) soon(next);
}
