// V8 notes what a function does only once it has run for a while. Code whose first call is long would be compiled knowing
// nothing of its own start, and then be thrown away. So new code is first called to idle for that while, and to leave.

/** The depth that such a call is given, and the number of its exit, which is no real one's. */
export const PRIMING_DEPTH = 2 ** 29;
export const PRIMING_EXIT = 0;

/** In such a call, `f` is how often to turn. */
export const IDLING = `for(p=f;p>${PRIMING_EXIT};p--);`;

export function prime(code: unknown, source: string): void {
  (code as (turns: number, depth: number) => unknown)(source.length >> 1, PRIMING_DEPTH);
}
