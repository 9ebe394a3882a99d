// A ScriptError as a script sees it, and back.
import { ScriptError } from "../syntax/errors.js";
import { describeStack } from "../syntax/report.js";
import { share } from "../values/container.js";
import { display } from "../values/display.js";
import { List } from "../values/list.js";
import { Struct } from "../values/struct.js";
import type { Value } from "../values/value.js";
import type { Vm } from "../values/vm.js";

const originals = new WeakMap<Struct, ScriptError>();

/** What `except` binds. */
export function errorValue(vm: Vm, error: ScriptError): Value {
  const { message, kind, code, frames } = error;
  const place = frames.at(0);
  const cause = error.cause instanceof ScriptError ? errorValue(vm, error.cause) : error.cause;
  const value = vm.structType("Error").create([
    ["message", message],
    ["kind", kind],
    ["line", place?.source.locate(place.offset).line ?? 0],
    ["stack", new List(describeStack(frames))],
    ["cause", cause === undefined || kind === "INTERNAL" ? null : share(cause as Value)],
    ...(code ? [["code", code] as const] : []),
  ]);
  originals.set(value, error);
  // Being shared, it is never changed in place, so it goes on describing its original.
  return share(value);
}

/** What `throw(value)` raises. A caught error keeps its kind and its first place. */
export function errorFrom(value: Value): ScriptError {
  if (!(value instanceof Struct)) {
    return new ScriptError("BASIC", display(value), { cause: typeof value === "string" ? undefined : value });
  }
  const original = originals.get(value);
  if (original) {
    const again = new ScriptError(original.kind, original.message, original);
    for (const frame of original.frames.slice(0, -1)) again.frames.push(frame);
    if (original.frames.length === 1) again.frames.push(original.frames[0]);
    return again;
  }
  const message = value.get("message");
  const cause = value.get("cause") ?? undefined;
  return new ScriptError("BASIC", typeof message === "string" ? message : `${value.type.name} error`, {
    cause: (cause instanceof Struct && originals.get(cause)) || cause,
  });
}
