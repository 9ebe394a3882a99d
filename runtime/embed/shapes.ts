import { HostData, Variant } from "./host-values.js";

/** What the host holds in place of a module's object, a generator and the like. It can only be passed back. */
export class Handle {
  constructor(readonly type: string) {
    Object.freeze(this);
  }
}

/** What one of the host's objects is to a script. */
export type Shape =
  | { kind: "bytes"; bytes: Uint8Array }
  | { kind: "list"; items: readonly unknown[] }
  | { kind: "variant"; tag: string; items: readonly unknown[] }
  | { kind: "dict"; entries: [string, unknown][] }
  | { kind: "promise"; promise: Promise<unknown> }
  | { kind: "opaque"; data: unknown };

export function isPlainObject(value: unknown): value is Record<string, unknown> {
  if (typeof value !== "object" || value === null) return false;
  // Testing two steps up, instead of against Object.prototype, admits the objects of other realms.
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** A view of the value's bytes, if it is bytes. It goes by tags, which hold across realms too. */
export function bytesIn(value: unknown): Uint8Array | undefined {
  const tag = Object.prototype.toString.call(value).slice(8, -1);
  if (tag === "ArrayBuffer") return new Uint8Array(value as ArrayBuffer);
  return ArrayBuffer.isView(value) && (tag.startsWith("Uint8") || tag === "DataView")
    ? new Uint8Array(value.buffer, value.byteOffset, value.byteLength)
    : undefined;
}

export function shapeOf(value: object): Shape {
  if (Array.isArray(value)) return { kind: "list", items: value };
  if (isPlainObject(value)) return { kind: "dict", entries: Object.entries(value) };
  if (value instanceof Variant) return { kind: "variant", tag: String(value.tag), items: value.values };
  if (value instanceof HostData) return { kind: "opaque", data: value.value };
  if (value instanceof Map)
    return { kind: "dict", entries: Array.from(value, ([key, item]) => [String(key), item]) };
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
