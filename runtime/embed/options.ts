// Checks of what the host passes. A misspelt limit must not pass for none.
import { suggest } from "../syntax/suggest.js";
import { NO_LIMITS, type Limits } from "../values/meter.js";
import { ScruffError } from "./error.js";
import type { CallOptions } from "./runtime.js";

const CALL_OPTIONS = ["signal", "limits", "context", "onUsage"];
export const RUN_OPTIONS = ["name", ...CALL_OPTIONS];

export function refuse(message: string): never {
  throw new ScruffError(message, { kind: "INVALID_ARGUMENT" });
}

export function checkOptionNames(method: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null || Array.isArray(options))
    refuse(`${method}: the options must be an object`);
  if ("aborted" in options) refuse(`${method}: give the signal as an option, { signal }`);
  for (const name of Object.keys(options))
    if (!known.includes(name)) refuse(`${method}: '${name}' is not an option; they are ${known.join(", ")}`);
}

/** For the methods that have always ignored other keys. Only a near miss is refused, since it would drop a guard or a pin. */
export function checkSpelling(method: string, options: unknown, known: readonly string[]): void {
  const given = Object.keys(options ?? {});
  const missing = known.filter((name) => !given.includes(name));
  for (const name of given) {
    // A module's manifest may well have `wasm`, which is one letter from `wasi`.
    const hint = !known.includes(name) && name !== "wasm" && suggest(name, missing);
    if (hint) refuse(`${method}: '${name}' is not an option. ${hint}`);
  }
}

/** Those that were given. */
export function checkedLimits(method: string, limits: Partial<Limits>): Partial<Limits> {
  if (typeof limits !== "object" || limits === null) refuse(`${method}: the limits must be an object`);
  const checked: Partial<Limits> = {};
  for (const name of Object.keys(limits) as (keyof Limits)[]) {
    const value = limits[name];
    if (value === undefined) continue;
    if (!Object.hasOwn(NO_LIMITS, name))
      refuse(`${method}: '${name}' is not a limit; they are ${Object.keys(NO_LIMITS).join(", ")}`);
    if (typeof value !== "number" || !(value >= 0))
      refuse(`${method}: '${name}' must be a number, zero or more`);
    checked[name] = value;
  }
  return checked;
}

/** A copy, which the host cannot change while the call waits. */
export function checkedCallOptions(method: string, options: CallOptions, known = CALL_OPTIONS): CallOptions {
  checkOptionNames(method, options, known);
  const { signal, limits, context, onUsage } = options;
  if (signal && typeof signal.addEventListener !== "function")
    refuse(`${method}: 'signal' must be an AbortSignal`);
  if (onUsage !== undefined && typeof onUsage !== "function")
    refuse(`${method}: 'onUsage' must be a function`);
  return {
    signal,
    limits: limits === undefined ? undefined : checkedLimits(method, limits),
    context,
    onUsage,
  };
}
