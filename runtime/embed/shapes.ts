import { fail } from "../syntax/errors.js";
import type { Body } from "./host-function.js";
import { HostData, Variant } from "./host-values.js";
import { membersOf } from "./methods.js";

/** What a script may know of data that crosses by identity: a date's time, or an object's chosen members. */
export type Traits = { time: number } | Exposure;

export interface Exposure {
  methods: [string, Body][];
  fields: string[];
  read: Body;
}

/** In a sandbox's worker, the stand-in for such data, with its traits as they were when it crossed. */
export class Described {
  constructor(
    readonly data: unknown,
    readonly traits: Traits,
  ) {}
}

/** Stands for the host's data as it was at an earlier time. */
export class Snapshot {
  constructor(readonly shape: () => Shape) {}
}

/** What one of the host's objects is to a script. */
export type Shape =
  | { kind: "bytes"; bytes: Uint8Array }
  | { kind: "list"; items: readonly unknown[] }
  | { kind: "variant"; tag: string; items: readonly unknown[] }
  | { kind: "dict"; entries: [string, unknown][] }
  | { kind: "promise"; promise: Promise<unknown> }
  | { kind: "opaque"; data: unknown; traits?: Traits };

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  // Testing two steps up, instead of against Object.prototype, admits the objects of other realms.
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Unlike classes, tags hold across realms. */
function tagOf(value: unknown): string {
  return Object.prototype.toString.call(value).slice(8, -1);
}

/** A view of the value's bytes, if it is bytes. */
export function bytesIn(value: unknown): Uint8Array | undefined {
  const tag = tagOf(value);
  if (tag === "ArrayBuffer") return new Uint8Array(value as ArrayBuffer);
  return ArrayBuffer.isView(value) && (tag.startsWith("Uint8") || tag === "DataView")
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : undefined;
}

function entriesOf(map: Map<unknown, unknown>): [string, unknown][] {
  const entries = new Map<string, unknown>();
  for (const [key, item] of map) {
    const text = String(key);
    if (entries.has(text))
      fail(
        "INVALID_ARGUMENT",
        `A Map from the host has two keys that would both be ${JSON.stringify(text)}`,
        "A dict's keys are text. Pass the entries as an array instead: [...map].",
      );
    entries.set(text, item);
  }
  return Array.from(entries);
}

/** It runs no getter. */
function isMethod(owner: object | null, name: string): boolean {
  if (owner === null) return false;
  const member = Object.getOwnPropertyDescriptor(owner, name);
  return member ? typeof member.value === "function" : isMethod(Object.getPrototypeOf(owner), name);
}

function exposureOf(wrapper: HostData): Exposure {
  const owner = wrapper.value as Record<string, unknown>;
  // A method that returns `this` can be chained.
  const shown = (value: unknown): unknown => (value === owner ? wrapper : value);
  const methods = wrapper.members.filter((name) => isMethod(owner, name));
  return {
    methods: methods.map((name) => [name, (...args) => shown((owner[name] as Body)(...args))]),
    fields: wrapper.members.filter((name) => !methods.includes(name)),
    read: (name) => (wrapper.members.includes(name as string) ? shown(owner[name as string]) : undefined),
  };
}

/** It runs the host's getters, so it may throw anything. */
export function shapeOf(value: object): Shape {
  if (Array.isArray(value)) return { kind: "list", items: value };
  if (isPlainObject(value)) return { kind: "dict", entries: membersOf(value) };
  if (value instanceof Snapshot) return value.shape();
  if (value instanceof Variant) return { kind: "variant", tag: String(value.tag), items: value.values };
  if (value instanceof HostData)
    return {
      kind: "opaque",
      data: value.value,
      traits: value.members.length ? exposureOf(value) : undefined,
    };
  if (value instanceof Described) return { kind: "opaque", data: value.data, traits: value.traits };
  if (value instanceof Map) return { kind: "dict", entries: entriesOf(value) };
  if (tagOf(value) === "Date")
    return { kind: "opaque", data: value, traits: { time: Date.prototype.getTime.call(value) } };
  const bytes = bytesIn(value);
  if (bytes) return { kind: "bytes", bytes };
  if (value instanceof Set || ArrayBuffer.isView(value))
    return { kind: "list", items: Array.from(value as Iterable<unknown>) };
  // Query builders and the promises of other libraries are awaited like JavaScript's own.
  return typeof (value as PromiseLike<unknown>).then === "function"
    ? { kind: "promise", promise: Promise.resolve(value) }
    : { kind: "opaque", data: value };
}

/** A module can make a variant of more values than a call can take as arguments. */
export function variantOf(tag: string, values: unknown[]): Variant {
  return Object.assign(new Variant(tag), { values });
}
