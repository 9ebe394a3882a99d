import type { HostMember } from "../native/host-members.js";
import type { Body } from "./host-function.js";

export type Members = readonly HostMember<Body>[];

/** What `withMembers` gave each function or prototype, for a sandbox to give its stand-in the same. */
export const givenMembers = new WeakMap<object, Members>();

/** What the host holds in place of a module's object, a generator and the like. */
export class Handle {
  /** The members of a module's type are on a prototype that its handles share, so `type` is a handle's only key. */
  constructor(
    readonly type: string,
    prototype?: object,
  ) {
    if (prototype) Object.setPrototypeOf(this, prototype);
    Object.freeze(this);
  }
}

export function withMembers<Holder extends object>(holder: Holder, members: Members): Holder {
  givenMembers.set(holder, members);
  for (const [name, role, body] of members) {
    const method = function (this: unknown, ...args: unknown[]): unknown {
      return body(this, ...args);
    };
    Object.defineProperty(
      holder,
      name,
      role === "getter" ? { get: method } : { value: role === "static" ? body : method },
    );
  }
  return holder;
}

export function prototypeWith(members: Members): object {
  return withMembers(Object.create(Handle.prototype) as object, members);
}
