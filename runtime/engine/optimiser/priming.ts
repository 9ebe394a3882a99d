// V8 notes what a function does only once it has run for a while. Code whose first call is long would be compiled knowing
// nothing of its own start, and then be thrown away. So new code is first called to idle for that while, and to leave.
import { Meter, NO_LIMITS } from "../../values/meter.js";
import { tick } from "./ticks.js";

/** The depth that such a call is given, and the number of its exit, which is no real one's. */
export const PRIMING_DEPTH = 2 ** 29;
export const PRIMING_EXIT = -PRIMING_DEPTH;

/** In such a call, `f` is how often to turn. */
export const IDLING = `for(p=f;p>0;p--);p=${PRIMING_EXIT};`;

export function prime(code: unknown, source: string): void {
  (code as (turns: number, depth: number) => unknown)(source.length >> 1, PRIMING_DEPTH);
}

/** Enough calls of a small function for V8 to take notes on the last of them. */
const REHEARSALS = 24;
const MUCH = 2 ** 28;
let hasRehearsed = false;

/** The meter's methods are compiled into their callers, which V8 would throw away when a slice first ends in each. */
export function primeMeter(): void {
  if (hasRehearsed) return;
  hasRehearsed = true;
  const meter = new Meter(NO_LIMITS);
  const slicer = { nextSlice: (): boolean => false };
  for (let i = 0; i < REHEARSALS; i++) {
    meter.spend(meter.ticks + 1);
    meter.strain(MUCH);
    meter.allocate(meter.room + 1);
    meter.endSlice();
    tick(meter, slicer, false);
  }
}
