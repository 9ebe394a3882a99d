// A module that knows nothing of Scruff. Its functions take and give numbers, and their types are their signatures.
import type { CellMemory } from "../../../wasm-abi/cells.js";
import { fail } from "../../syntax/errors.js";
import { checkArgumentCount, wrongArgumentType } from "../../values/arguments.js";
import { List } from "../../values/list.js";
import { NativeFunction } from "../../values/native.js";
import { float, int, isInt, isNumber, toDouble, type Int } from "../../values/numbers.js";
import type { Value } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import type { Imported } from "../binary/imports.js";
import type { FunctionType } from "../binary/outline.js";
import { Fault } from "../errors.js";

export type WasmNumber = number | bigint;

/** The module that a plain function belongs to. */
interface PlainHome {
  readonly name: string;
  prepare(): { callExport(name: string, args: WasmNumber[]): WasmNumber | WasmNumber[] | undefined };
}

const MAX_ABORT_BYTES = 8192;

const isFloat = (letter: string): boolean => letter === "f" || letter === "F";
const typeOf = (letter: string): string => (isFloat(letter) ? "float" : "int");

export function plainSignature(type: FunctionType): string {
  const [parameters, results] = type.split(":");
  const list = Array.from(
    parameters,
    (letter, i) => `${i < 26 ? String.fromCharCode(97 + i) : `p${i + 1}`}: ${typeOf(letter)}`,
  );
  return `(${list.join(", ")}) -> ${results.length > 1 ? "array" : results ? typeOf(results) : "null"}`;
}

function toScript(letter: string, value: WasmNumber): Value {
  return isFloat(letter) ? float(value as number) : typeof value === "bigint" ? int(value) : value;
}

export class PlainFunction extends NativeFunction {
  private readonly parameters: string;
  private readonly results: string;

  constructor(
    private readonly module: PlainHome,
    private readonly exportName: string,
    type: FunctionType,
  ) {
    super({ name: `${module.name}.${exportName}`, signature: plainSignature(type) });
    [this.parameters, this.results] = type.split(":");
  }

  invoke(_vm: Vm, args: Value[]): Value {
    const { results } = this;
    checkArgumentCount(this.name, this.signature, args.length);
    const numbers = args.map((value, i) => this.toWasm(value, i));
    const result = this.module.prepare().callExport(this.exportName, numbers);
    if (Array.isArray(result)) return new List(result.map((value, i) => toScript(results[i], value)));
    return result === undefined ? null : toScript(results, result);
  }

  private toWasm(value: Value, index: number): WasmNumber {
    const letter = this.parameters[index];
    const parameter = this.signature.parameters[index];
    if (isFloat(letter) && isNumber(value)) return toDouble(value);
    if (!isInt(value)) wrongArgumentType(this.name, parameter, value);
    const whole = value as Int;
    if (letter === "I") return BigInt(whole);
    // An i32 has no sign of its own, so either reading of its bits will do.
    if (whole >= -(2 ** 31) && whole < 2 ** 32) return whole;
    fail("INVALID_ARGUMENT", `${this.name}: argument '${parameter.name}' must fit in 32 bits, got ${whole}`);
  }
}

/** The namespace `env`: AssemblyScript's `abort`, whose strings are UTF-16 after their size in bytes. */
export function plainImports(instance: {
  readonly memory: CellMemory;
  readonly imported: Imported;
}): WebAssembly.ModuleImports {
  const { memory } = instance;
  const text = (address: number): string => {
    if (address < 4) return "";
    const size = new DataView(memory.view(address - 4, 4).slice().buffer).getUint32(0, true);
    return new TextDecoder("utf-16le").decode(memory.view(address, Math.min(size, MAX_ABORT_BYTES)));
  };
  return {
    abort: instance.imported((message: number, file: number, line: number, column: number) => {
      const [reason, place] = [text(message >>> 0), text(file >>> 0)];
      throw new Fault(`aborted${reason && `: ${reason}`}${place && ` (${place}:${line}:${column})`}`);
    }),
  };
}
