/** The source of compiled code takes memory too. */
const MAX_REMEMBERED_LENGTH = 4 * 2 ** 20;

/** Takes what generated code has as its constants, and gives that code. */
export type Factory = (...values: unknown[]) => unknown;

let isAllowed: boolean | undefined;
const factories = new Map<string, Factory>();
let rememberedLength = 0;

/** The function that the source is. A host may forbid it at any time: workerd does, once a worker has started. */
export function generate(source: string): Factory | undefined {
  if (isAllowed === false) return undefined;
  try {
    // V8 compiles a function in brackets at once, and reads any other twice.
    const factory = (new Function(`"use strict";return (${source})`) as () => Factory)();
    isAllowed = true;
    return factory;
  } catch (thrown) {
    if (isAllowed && !(thrown instanceof EvalError)) throw thrown;
    isAllowed = false;
    return undefined;
  }
}

/** False under a content security policy without `unsafe-eval`, which may report the attempt. */
export function canGenerate(): boolean {
  return generate("()=>0") !== undefined;
}

/** Whether the last attempt succeeded. */
export function isGenerating(): boolean {
  return isAllowed === true;
}

/** Equal source shares the machine code that the engine makes of it, whatever runtime it is for. */
export function generateOnce(source: string): Factory | undefined {
  let factory = factories.get(source);
  if (factory) return factory;
  if ((rememberedLength += source.length) > MAX_REMEMBERED_LENGTH) {
    factories.clear();
    rememberedLength = source.length;
  }
  factory = generate(source);
  if (factory) factories.set(source, factory);
  return factory;
}

/** The source of a factory that has these names as the body's constants. */
export function factorySource(body: string, names: readonly string[]): string {
  return `function(${names.join()}){${body}}`;
}
