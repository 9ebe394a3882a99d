import { fail } from "../../syntax/errors.js";
import { native, type Builtin } from "../../values/builtin.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import type { Visit } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import { aliased } from "../support/alias.js";
import { readFloat, readInt } from "../support/numerals.js";
import { inputBuiltins } from "./lines.js";

const READS = { capability: "env-read" } as const;

function variable(vm: Vm, builtin: string, name: string): string | undefined {
  vm.permissions.requireVariable("env-read", name, builtin);
  return vm.host.environment.get(name);
}

function readBool(text: string): boolean | undefined {
  if (/^(true|1|yes|on)$/i.test(text)) return true;
  return /^(false|0|no|off)$/i.test(text) ? false : undefined;
}

/** The fallback serves for a value that does not parse too. */
function parsed<T>(
  vm: Vm,
  type: string,
  name: string,
  read: (text: string) => T | undefined,
  fallback?: T,
): T {
  const text = variable(vm, `env_${type}`, name);
  const value = (text === undefined ? undefined : read(text)) ?? fallback;
  if (value !== undefined) return value;
  if (text === undefined) fail("KEY_NOT_FOUND", `Environment variable '${name}' not found`);
  const expected = type === "int" ? "integer" : type;
  fail("INVALID_DATA", `Environment variable '${name}' value '${text}' is not a valid ${expected}`);
}

export function checkVariable(builtin: string, name: string, value: string): void {
  if (name === "" || /[=\0]/.test(name)) {
    fail("INVALID_ARGUMENT", `${builtin}: '${name}' cannot be the name of an environment variable`);
  }
  if (value.includes("\0")) fail("INVALID_ARGUMENT", `${builtin}: the value of '${name}' contains a NUL`);
}

/** Puts what a script has stored in the environment under the memory limit. */
function storedVariables(vm: Vm): { trace(visit: Visit): void } {
  return { trace: (visit) => visit(Dict.from(vm.host.environment)) };
}

export const environmentBuiltins: readonly Builtin[] = [
  native(
    "env(name: string) -> string",
    "An environment variable, or an empty string if it is not set.",
    (name, vm) => variable(vm, "env", name) ?? "",
    READS,
  ),
  native(
    "env_or(name: string, fallback: string) -> string",
    "An environment variable, or the fallback if it is not set.",
    (name, fallback, vm) => variable(vm, "env_or", name) ?? fallback,
    READS,
  ),
  native(
    "env_required(name: string) -> string",
    "An environment variable that must be set.",
    (name, vm) =>
      variable(vm, "env_required", name) ??
      fail("KEY_NOT_FOUND", `Required environment variable '${name}' is not set`),
    READS,
  ),
  native(
    "env_int(name: string, fallback?: int64) -> int",
    "An environment variable as an int. Without a fallback, a missing or malformed one is an error.",
    (name, fallback, vm) => parsed(vm, "int", name, readInt, fallback),
    READS,
  ),
  native(
    "env_float(name: string, fallback?: float) -> float",
    "Like `env_int`, for a float.",
    (name, fallback, vm) => parsed(vm, "float", name, readFloat, fallback),
    READS,
  ),
  native(
    "env_bool(name: string, fallback?: bool) -> bool",
    "Like `env_int`, for true, 1, yes or on and false, 0, no or off.",
    (name, fallback, vm) => parsed(vm, "bool", name, readBool, fallback),
    READS,
  ),
  ...aliased(
    native(
      "env_list() -> dict",
      "Every environment variable that the program may read.",
      (vm) =>
        Dict.from(
          Array.from(vm.host.environment).filter(([name]) => vm.permissions.allowsVariable("env-read", name)),
        ),
      READS,
    ),
    "os_environ",
  ),
  native(
    "env_set(name: string, value: string) -> null",
    "Sets a variable for this runtime and the processes that it starts.",
    (name, value, vm) => {
      vm.permissions.requireVariable("env-write", name, "env_set");
      checkVariable("env_set", name, value);
      vm.state(storedVariables);
      vm.meter.allocate(64 + name.length + value.length);
      vm.host.environment.set(name, value);
    },
    { capability: "env-write" },
  ),
  native("args() -> array", "The program's command-line arguments.", (vm) => new List(vm.host.args.slice())),
  ...inputBuiltins,
];
