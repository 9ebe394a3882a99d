import type { Parameter } from "../../wasm-abi/signature.js";
import type { Capability } from "../host/permissions.js";
import { checkArgumentCount, parameterTest, wrongArgumentType } from "./arguments.js";
import type { Steps } from "./callable.js";
import { Container, own, share } from "./container.js";
import { Dict, ENTRY_ITEMS } from "./dict.js";
import { List } from "./list.js";
import { ITEM_BYTES, type Meter } from "./meter.js";
import type { BodyOf } from "./native-types.js";
import { NativeFunction } from "./native.js";
import { float, isNumber, toDouble } from "./numbers.js";
import type { Value } from "./value.js";
import type { Vm } from "./vm.js";

/** Something to load before a program that names the builtin starts. */
export interface Dependency {
  /** It is WebAssembly that counts fuel only if the runtime did when it was loaded. */
  readonly isMeteredAtLoad?: boolean;
  load(vm: Vm): Promise<void>;
}

export interface BuiltinOptions {
  /** Checked on every call, however the function was reached. Paths and hosts are checked by the body. */
  capability?: Capability;
  needs?: readonly Dependency[];
  /**
   * By default, a builtin that returns a collection has its arguments and result marked as shared: always
   * safe, at the price of a later copy. Whatever it keeps elsewhere, it must `share` itself.
   * - "borrows": the body shares whatever it moves from an argument into the result.
   * - "lends": the result is what the first argument has under the second, or else the third. It is not yet shared.
   * - "updates": the body changes its first argument and returns it. It is given a copy unless nothing needs the
   *   old value, so it must fail before it changes anything. The other arguments are its own, or shared.
   */
  ownership?: "borrows" | "lends" | "updates";
  /** A quicker body for when nothing needs the first argument any more. It takes the same arguments. */
  consuming?: (...args: never[]) => unknown;
  /** For one that calls a function on each item and then goes on: what it then does with the items and the results. */
  afterMapping?: Builtin;
  /** Its cost does not grow with its arguments, or it charges the meter itself. Others are charged by size. */
  constantTime?: boolean;
}

export type BuiltinBody = (...args: unknown[]) => unknown;
type Converter = (value: Value) => unknown;

function converterFor(name: string, parameter: Parameter): Converter {
  const accepts = parameterTest(parameter);
  const unboxes = parameter.type.names.some((type) => type === "int" || type === "float");
  return (value) => {
    if (!accepts(value)) wrongArgumentType(name, parameter, value);
    return unboxes && isNumber(value) ? toDouble(value) : value;
  };
}

function shallowBytes(value: Value): number {
  if (typeof value === "string" || value instanceof Uint8Array) return value.length;
  if (value instanceof List) return value.length * ITEM_BYTES;
  return value instanceof Dict ? value.size * ENTRY_ITEMS * ITEM_BYTES : 0;
}

/** A rough bill for a builtin that does not keep its own: it reads its arguments and builds its result. */
function charge(meter: Meter, args: Value[], result: Value): void {
  let read = 0;
  for (const argument of args) read += shallowBytes(argument);
  const made = shallowBytes(result);
  meter.checkSize(made);
  // A collection made from text or bytes, as by a parser, is larger than its top level shows.
  meter.allocate(result instanceof Container ? 64 + made + 4 * read : made);
  meter.spend(1 + Math.floor((read + made) / 32));
}

/** A native function whose body is in the standard library. */
export class Builtin extends NativeFunction {
  private converters: Converter[] | undefined = undefined;
  private takesFunction: boolean | undefined = undefined;

  constructor(
    declaration: string,
    doc: string,
    readonly body: BuiltinBody,
    readonly options: BuiltinOptions,
    readonly waits: boolean,
  ) {
    const open = declaration.indexOf("(");
    super({
      name: declaration.slice(0, open),
      signature: declaration.slice(open),
      doc,
      capability: options.capability,
    });
  }

  /** Whether a call never pauses and runs no script code, as one that takes a function may. */
  get isSimple(): boolean {
    return !this.waits && !(this.takesFunction ??= /\bfunc\b/.test(this.signatureText));
  }

  invoke(vm: Vm, args: Value[]): Value {
    const steps = this.steps(vm, args);
    if (steps) return vm.tasks.block(steps);
    const { ownership } = this.options;
    if (ownership === "updates") args.forEach(share);
    const result = this.invokeHanded(vm, args);
    return ownership === "lends" ? share(result) : result;
  }

  /** For a caller that has shared or pinned what it still needs of the arguments that the builtin may keep. */
  invokeHanded(vm: Vm, args: Value[], body = this.body): Value {
    if (this.options.ownership === "updates" && args.length > 0) args[0] = own(args[0]);
    return this.finish(vm, args, this.apply(body, vm, args));
  }

  override steps(vm: Vm, args: Value[]): Steps | undefined {
    return this.waits ? this.inSteps(vm, args) : undefined;
  }

  /** For a body that is a generator. */
  protected *inSteps<Awaited>(vm: Vm, args: Value[]): Generator<Awaited, Value, Value> {
    // Other tasks run during the wait, and must not change these in place.
    args.forEach(share);
    return this.finish(vm, args, yield* this.apply(this.body, vm, args) as Generator<Awaited, Value, Value>);
  }

  /** Checks the argument for one parameter, and gives it the form that the body takes. */
  convert(index: number, value: Value): unknown {
    this.converters ??= this.signature.parameters.map((parameter) => converterFor(this.name, parameter));
    return this.converters[index](value);
  }

  private apply(body: BuiltinBody, vm: Vm, args: Value[]): unknown {
    if (this.capability) vm.permissions.require(this.capability, this.name);
    const { signature } = this;
    checkArgumentCount(this.name, signature, args.length);
    const { length } = signature.parameters;
    // Most take few arguments, and an array of them would cost more than their work.
    if (length === 1) return body(this.prepared(0, args), vm);
    if (length === 2) return body(this.prepared(0, args), this.prepared(1, args), vm);
    if (length === 3) return body(this.prepared(0, args), this.prepared(1, args), this.prepared(2, args), vm);
    return body(...signature.parameters.map((_, index) => this.prepared(index, args)), vm);
  }

  private prepared(index: number, args: Value[]): unknown {
    if (this.signature.parameters[index].rest)
      return args.slice(index).map((value) => this.convert(index, value));
    return index < args.length ? this.convert(index, args[index]) : undefined;
  }

  /** Turns what the body returned into the script's value, and settles ownership and the meter. */
  finish(vm: Vm, args: Value[], returned: unknown): Value {
    const { names } = this.signature.result;
    const boxes = names[0] === "float" && typeof returned === "number";
    const result = boxes ? float(returned) : names[0] === "null" ? null : (returned as Value);
    if (!this.options.ownership && typeof result === "object" && result !== null && !isNumber(result)) {
      args.forEach(share);
      share(result);
    }
    if (vm.meter.counts && !this.options.constantTime) charge(vm.meter, args, result);
    return result;
  }
}

/** Declares a builtin. The arguments are checked against the signature before the body sees them. */
export function native<Declaration extends string>(
  declaration: Declaration,
  doc: string,
  body: BodyOf<Declaration>,
  options: BuiltinOptions = {},
): Builtin {
  return new Builtin(declaration, doc, body as unknown as BuiltinBody, options, false);
}

/** Declares a builtin that waits. Its body is a generator that yields futures and gets their values back. */
export function waiting<Declaration extends string>(
  declaration: Declaration,
  doc: string,
  body: BodyOf<Declaration, Steps>,
  options: BuiltinOptions = {},
): Builtin {
  return new Builtin(declaration, doc, body as unknown as BuiltinBody, options, true);
}
