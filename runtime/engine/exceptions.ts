// A ScriptError as a script sees it, and back.
import { ScriptError, type ModuleOrigin } from "../syntax/errors.js";
import { describeStack } from "../syntax/report.js";
import { share } from "../values/container.js";
import { display } from "../values/display.js";
import { List } from "../values/list.js";
import { Struct } from "../values/struct.js";
import type { Value } from "../values/value.js";
import type { Vm } from "../values/vm.js";

const originals = new WeakMap<Struct, ScriptError>();
/** What a cause looked like to the script, so that a long chain of them is not built again at each `except`. */
const views = new WeakMap<ScriptError, Value>();

/** What `except` binds. */
export function errorValue(vm: Vm, error: ScriptError): Value {
  const { message, kind, code, frames, moduleName, functionName } = error as ScriptError & ModuleOrigin;
  const place = frames.at(0);
  const cause =
    error.cause instanceof ScriptError
      ? (views.get(error.cause) ?? errorValue(vm, error.cause))
      : error.cause;
  const value = vm
    .structType("Error")
    .create([
      ["message", message],
      ["kind", kind],
      ["line", place?.source.locate(place.offset).line ?? 0],
      ["stack", new List(describeStack(frames))],
      ["cause", cause === undefined || kind === "INTERNAL" ? null : share(cause as Value)],
      ...Object.entries({ code: code || undefined, module: moduleName, function: functionName }).filter(
        (field): field is [string, string | number] => field[1] !== undefined,
      ),
    ]);
  originals.set(value, error);
  views.set(error, value);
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
    // The last frame is of the function that caught it, which is about to be added again.
    return original.again(original.frames.slice(0, Math.max(1, original.frames.length - 1)));
  }
  const message = value.get("message");
  const cause = value.get("cause") ?? undefined;
  return new ScriptError("BASIC", typeof message === "string" ? message : `${value.type.name} error`, {
    cause: (cause instanceof Struct && originals.get(cause)) || cause,
  });
}
