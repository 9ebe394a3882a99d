import { fail } from "../../syntax/errors.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import { isNumber, toDouble } from "../../values/numbers.js";
import { typeName } from "../../values/types.js";
import type { Value } from "../../values/value.js";

/** `what` names the argument, as in "sleep: milliseconds". */
export function inRange(what: string, value: number, min: number, max = Infinity): number {
  if (value >= min && value <= max) return value;
  const range = max === Infinity ? `at least ${min}` : `between ${min} and ${max}`;
  fail("INVALID_ARGUMENT", `${what} must be ${range}, got ${value}`);
}

export function stringsOf(what: string, list: Value): string[] {
  if (!(list instanceof List))
    fail("INVALID_ARGUMENT", `${what} must be an array of strings, got ${typeName(list)}`);
  return list.items.map((item, index) => {
    if (typeof item === "string") return item;
    fail("INVALID_ARGUMENT", `${what} must be an array of strings, got ${typeName(item)} at index ${index}`);
  });
}

/** Reads a dict of options. An option that is absent gives undefined, and one of the wrong type fails. */
export class Options {
  constructor(
    private readonly builtin: string,
    private readonly dict: Dict = new Dict(),
  ) {}

  value(name: string): Value | undefined {
    return this.dict.get(name);
  }

  string(name: string): string | undefined {
    return this.typed(name, "a string", (value) => typeof value === "string");
  }

  bool(name: string): boolean | undefined {
    return this.typed(name, "a boolean", (value) => typeof value === "boolean");
  }

  number(name: string, min: number, max?: number): number | undefined {
    const value = this.typed(name, "a number", isNumber);
    return value === undefined ? value : inRange(this.label(name), toDouble(value), min, max);
  }

  strings(name: string): string[] | undefined {
    const value = this.value(name);
    return value === undefined ? value : stringsOf(this.label(name), value);
  }

  pairs(name: string): [string, string][] | undefined {
    return this.typed(name, "a dict", (value) => value instanceof Dict)
      ?.entries()
      .map(([key, value]) => {
        if (typeof value === "string") return [key, value];
        fail("INVALID_ARGUMENT", `${this.label(name)} must hold strings, got ${typeName(value)} at '${key}'`);
      });
  }

  typed<T extends Value>(name: string, expected: string, test: (value: Value) => value is T): T | undefined {
    const value = this.value(name);
    if (value === undefined || test(value)) return value;
    fail("INVALID_ARGUMENT", `${this.label(name)} must be ${expected}, got ${typeName(value)}`);
  }

  private label(name: string): string {
    return `${this.builtin}: option '${name}'`;
  }
}

/** Refuses a misspelt option, which would otherwise leave data misread without a word. */
export function knownOptions(builtin: string, dict: Dict | undefined, names: readonly string[]): Options {
  const unknown = dict?.keys().find((name) => !names.includes(name));
  if (unknown === undefined) return new Options(builtin, dict);
  fail("INVALID_ARGUMENT", `${builtin}: unknown option '${unknown}'; it takes ${names.join(", ")}`);
}
