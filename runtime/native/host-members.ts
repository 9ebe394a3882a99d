// The members of a module's objects and classes, under the names by which JavaScript reaches them.
import type { Callable } from "../values/callable.js";

/** A method and a getter are given the object first. */
export type HostMember<Body = Callable> = readonly [
  name: string,
  role: "method" | "getter" | "static",
  body: Body,
];

/** A value that has members for the host. All objects of one type give the very same list. */
export interface HasHostMembers {
  readonly hostMembers: readonly HostMember[] | undefined;
}

/** What JavaScript itself looks for on any value, and what a handle or a function has already. */
const TAKEN = {
  handle: (name: string) => name === "type" || name in Object.prototype,
  function: (name: string) => name === "prototype" || name in Function.prototype,
};

/** A name that is taken gets `_` added until it is free. */
export function withHostNames<Item>(
  holder: keyof typeof TAKEN,
  members: ReadonlyMap<string, Item>,
): [name: string, item: Item][] {
  const isTaken = (name: string): boolean => name === "then" || name === "toJSON" || TAKEN[holder](name);
  return Array.from(members, ([own, item]) => {
    let name = own;
    while (isTaken(name) || (name !== own && members.has(name))) name += "_";
    return [name, item];
  });
}

export function staticsForHost(
  holder: keyof typeof TAKEN,
  statics: ReadonlyMap<string, Callable>,
): HostMember[] {
  return withHostNames(holder, statics).map(([name, body]) => [name, "static", body]);
}
