/** The source of compiled code takes memory too. */
const MAX_REMEMBERED_LENGTH = 4 * 2 ** 20;

type Factory = (...values: unknown[]) => unknown;

let isAllowed: boolean | undefined;
const factories = new Map<string, Factory>();
let rememberedLength = 0;

/** False under a content security policy without `unsafe-eval`, which may report the attempt. */
export function canGenerate(): boolean {
  try {
    isAllowed ??= (new Function("return true") as () => boolean)();
  } catch {
    isAllowed = false;
  }
  return isAllowed;
}

/** Whether `canGenerate` has been asked, and said yes. */
export function isGenerating(): boolean {
  return isAllowed === true;
}

/** Runs the source as a function's body, in which the keys of `given` are constants. */
export function generate(source: string, given: Record<string, unknown>): unknown {
  return (new Function(Object.keys(given).join(), `"use strict";${source}`) as Factory)(
    ...Object.values(given),
  );
}

/** The same, but equal source shares the machine code that the engine makes of it, whatever runtime it is for. */
export function generateOnce(source: string, given: Record<string, unknown>): unknown {
  const whole = `return (${Object.keys(given).join()})=>{${source}}`;
  let factory = factories.get(whole);
  if (!factory) {
    if ((rememberedLength += whole.length) > MAX_REMEMBERED_LENGTH) {
      factories.clear();
      rememberedLength = whole.length;
    }
    factories.set(whole, (factory = generate(whole, {}) as Factory));
  }
  return factory(...Object.values(given));
}
