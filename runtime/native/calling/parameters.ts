import { parseSignature, SignatureError, type Parameter } from "../../../wasm-abi/signature.js";
import { fail } from "../../syntax/errors.js";
import { wrongArgumentType } from "../../values/arguments.js";
import { Callable } from "../../values/callable.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import { isNumber, isSmallInt, toDouble } from "../../values/numbers.js";
import type { Value } from "../../values/value.js";
import { Refusal } from "../errors.js";
import { ModuleObject, type ObjectType } from "../lifetimes/module-object.js";
import type { Channel } from "./channel.js";

const NULL = 1;
const BOOL = 2;
const INT = 4;
const FLOAT = 8;
const STRING = 16;
const BYTES = 32;
const ARRAY = 64;
const DICT = 128;
const FUNC = 256;
const OTHER = 512;
const INTS = 1024;
const FLOATS = 2048;

/** What each type of a signature accepts. */
const KINDS = new Map([
  ["any", INTS - 1],
  ["null", NULL],
  ["bool", BOOL],
  ["int", INT],
  ["float", FLOAT],
  ["string", STRING],
  ["bytes", BYTES],
  ["array", ARRAY],
  ["dict", DICT],
  ["func", FUNC],
  ["int[]", INTS],
  ["float[]", FLOATS],
]);

export function isReservedType(name: string): boolean {
  return KINDS.has(name);
}

/** For a value that `pass` has no quicker way for. */
function kindOf(value: Value): number {
  if (value === null) return NULL;
  if (typeof value === "boolean") return BOOL;
  if (value instanceof List) return ARRAY;
  if (value instanceof Uint8Array) return BYTES;
  return value instanceof Dict ? DICT : OTHER;
}

/** One parameter of a module's function: it checks an argument and writes its cell. */
export class Inlet {
  readonly objectTypes: ObjectType[] = [];
  private accepts = 0;

  constructor(
    private readonly functionName: string,
    private readonly parameter: Parameter,
    types: ReadonlyMap<string, ObjectType>,
  ) {
    for (const name of parameter.type.names) {
      const type = types.get(name);
      if (type) this.objectTypes.push(type);
      this.accepts |= KINDS.get(name) ?? 0;
    }
  }

  pass(channel: Channel, cell: number, value: Value): void {
    const { accepts } = this;
    if (typeof value === "number") {
      if (accepts & INT && isSmallInt(value)) return channel.memory.setInt(cell, value);
      if (accepts & FLOAT) return channel.memory.setFloat(cell, value);
    } else if (typeof value === "string" && accepts & STRING) {
      return channel.encoder.string(cell, value);
    }
    if (!this.passOther(channel, cell, value)) this.refuse(value);
  }

  private passOther({ memory, encoder }: Channel, cell: number, value: Value): boolean {
    const { accepts } = this;
    if (accepts & FUNC && value instanceof Callable) {
      encoder.ref(cell, value);
    } else if (isNumber(value)) {
      if (accepts & INT && typeof value === "bigint") memory.setInt(cell, value);
      else if (accepts & FLOAT) memory.setFloat(cell, toDouble(value));
      else return false;
    } else if (value instanceof ModuleObject && this.objectTypes.includes(value.type)) {
      encoder.object(cell, value);
    } else {
      if (value instanceof List) {
        if (accepts & INTS && encoder.packed(cell, value, true)) return true;
        if (accepts & FLOATS && encoder.packed(cell, value, false)) return true;
      }
      if (!(accepts & kindOf(value))) return false;
      encoder.write(cell, value);
    }
    return true;
  }

  private refuse(value: Value): never {
    const { functionName, parameter } = this;
    if (value instanceof ModuleObject && parameter.type.names.includes(value.typeName)) {
      const subject = `${functionName}: argument '${parameter.name}'`;
      fail(
        "INVALID_ARGUMENT",
        `${subject} is a ${value.typeName} of another module, or of another load of this one`,
      );
    }
    wrongArgumentType(functionName, parameter, value);
  }
}

/** Refuses a signature that cannot be read, or names a type that the module does not have. */
export function checkSignature(name: string, text: string, types: ReadonlyMap<string, ObjectType>): void {
  try {
    const { parameters, result } = parseSignature(text);
    const names = [...parameters.flatMap(({ type }) => type.names), ...result.names];
    const unknown = names.find((type) => !KINDS.has(type) && !types.has(type));
    if (unknown !== undefined) throw new SignatureError(`there is no type '${unknown}'`);
  } catch (thrown) {
    if (!(thrown instanceof SignatureError)) throw thrown;
    throw new Refusal(
      `its function '${name}' has the bad signature '${text.slice(0, 200)}': ${thrown.message}`,
    );
  }
}
