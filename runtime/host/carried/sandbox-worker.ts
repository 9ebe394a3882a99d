/** A script in its two forms. A bundler keeps a module of text for certain, and a file only if it follows `new URL`. */
export interface CarriedScript {
  text(): Promise<{ default: string }>;
  /** Not in Node. */
  url?(): URL;
}

/** In Node, all of the sandbox's worker, as a CommonJS script. */
export const workerText = "";

/** Each package that the worker may borrow, and in a browser the worker itself, as "worker". */
export const scripts: Record<string, CarriedScript> = {};

/** The modules of data that it may borrow. */
export const data: Record<string, (() => Promise<{ default: string }>) | undefined> = {};
