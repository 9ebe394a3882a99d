// A ScriptError as a script sees it, and back.
import { ScriptError, type ModuleOrigin } from "../syntax/errors.js";
import { describeStack } from "../syntax/report.js";
import { share } from "../values/container.js";
import { display } from "../values/display.js";
import { createRecord } from "../values/layout.js";
import { List } from "../values/list.js";
import { Struct } from "../values/struct.js";
import type { Value } from "../values/value.js";
import type { Vm } from "../values/vm.js";

/** What `except` binds has the error itself beside its fields. A changed copy does not. */
type Caught = Struct & { original?: ScriptError };

/** What a cause looked like to the script, so that a long chain of them is not built again at each `except`. */
const views = new WeakMap<ScriptError, Value>();

function viewOfCause(vm: Vm, cause: ScriptError): Value {
  if (!views.has(cause)) views.set(cause, errorValue(vm, cause));
  return views.get(cause) as Value;
}

/** What `except` binds. */
export function errorValue(vm: Vm, error: ScriptError): Value {
  const { message, kind, code, frames, moduleName, functionName } = error as ScriptError & ModuleOrigin;
  const place = frames.at(0);
  const cause = error.cause instanceof ScriptError ? viewOfCause(vm, error.cause) : error.cause;
  const fields: Record<string, Value | undefined> = {
    cause: cause === undefined || kind === "INTERNAL" ? null : share(cause as Value),
    code: code || undefined,
    function: functionName,
    kind,
    line: place?.source.locate(place.offset).line ?? 0,
    message,
    module: moduleName,
    stack: new List(describeStack(frames)),
  };
  const sortedNames = Object.keys(fields).filter((name) => fields[name] !== undefined);
  const values = sortedNames.map((name) => fields[name] as Value);
  const value = createRecord(vm.structType("Error").shapeOf(sortedNames), values) as Caught;
  value.original = error;
  // Being shared, it is never changed in place, so it goes on describing its original.
  return share(value);
}

/** What `throw(value)` raises. A caught error keeps its kind and its first place. */
export function errorFrom(value: Value): ScriptError {
  if (!(value instanceof Struct)) {
    return new ScriptError("BASIC", display(value), { cause: typeof value === "string" ? undefined : value });
  }
  const { original } = value as Caught;
  if (original) {
    // The last frame is of the function that caught it, which is about to be added again.
    return original.again(original.frames.slice(0, Math.max(1, original.frames.length - 1)));
  }
  const message = value.get("message");
  const cause = value.get("cause") ?? undefined;
  const causing = cause instanceof Struct ? (cause as Caught).original : undefined;
  if (causing) views.set(causing, cause as Value);
  return new ScriptError("BASIC", typeof message === "string" ? message : `${value.type.name} error`, {
    cause: causing ?? cause,
  });
}
