// How functions that cross are called. One that a script finds on a host's object has that object as `this`.
import type { Body } from "./host-function.js";

const methodsByOwner = new WeakMap<object, WeakMap<Body, Body>>();
/** For each function that takes no `this` from its caller, the one that the host knows it as. */
const originals = new WeakMap<Body, Body>();
const argumentLimits = new WeakMap<Body, number>();

/** Marks a function that has its `this` already, or stands for one that needs none. */
export function standsFor(body: Body, original = body): Body {
  originals.set(body, original);
  return body;
}

export function originalOf(body: Body): Body {
  return originals.get(body) ?? body;
}

/** Records how many arguments a script's function takes, so that a sandbox's host sends no more. */
export function limitArguments(body: Body, most: number): Body {
  if (most !== Infinity) argumentLimits.set(body, most);
  return body;
}

export function argumentLimitOf(body: Body): number | undefined {
  return argumentLimits.get(body);
}

function methodOf(owner: object, body: Body): Body {
  if (originals.has(body)) return body;
  const methods = methodsByOwner.get(owner) ?? new WeakMap<Body, Body>();
  const method = methods.get(body) ?? standsFor((...args) => Reflect.apply(body, owner, args), body);
  methodsByOwner.set(owner, methods.set(body, method));
  return method;
}

/** An object's own entries, with its functions bound to it. */
export function membersOf(owner: object): [string, unknown][] {
  const entries: [string, unknown][] = Object.entries(owner);
  for (const entry of entries)
    if (typeof entry[1] === "function") entry[1] = methodOf(owner, entry[1] as Body);
  return entries;
}
