import { SignatureError } from "../../wasm-abi/signature.js";
import { fail } from "../syntax/errors.js";
import { checkArgumentCount, parameterTest, wrongArgumentType } from "../values/arguments.js";
import { Callable } from "../values/callable.js";
import { NativeFunction, type NativeDescription } from "../values/native.js";
import { float } from "../values/numbers.js";
import type { Value } from "../values/value.js";
import type { Vm } from "../values/vm.js";
import { onBehalfOf } from "./current-call.js";
import { callbacks } from "./callbacks.js";

export type Body = (...args: unknown[]) => unknown;

/** How values and errors pass between the script and the application. */
interface Converter {
  toHost(value: Value): unknown;
  toScript(value: unknown): Value;
  guard<Result>(work: () => Result): Result;
}

/** A JavaScript function of the embedding application. */
export class HostFunction extends NativeFunction {
  private readonly tests: ((value: Value) => boolean)[];

  constructor(
    description: NativeDescription,
    protected readonly body: Body,
    protected readonly bridge: Converter,
  ) {
    super(description);
    try {
      this.tests = description.signature ? this.signature.parameters.map(parameterTest) : [];
    } catch (thrown) {
      if (!(thrown instanceof SignatureError)) throw thrown;
      fail("INVALID_ARGUMENT", `The signature of the native '${this.name}' is not valid: ${thrown.message}`);
    }
  }

  invoke(vm: Vm, args: Value[]): Value {
    const { body } = this;
    const converted = this.prepare(vm, args);
    try {
      return this.bridge.guard(() => this.finish(onBehalfOf(vm.tasks.current, () => body(...converted))));
    } finally {
      // It may have been slow, cancelled the run, or swallowed a limit's error.
      vm.meter.checkClock();
    }
  }

  protected prepare(vm: Vm, args: Value[]): unknown[] {
    if (this.capability) vm.permissions.require(this.capability, this.name);
    checkArgumentCount(this.name, this.signature, args.length);
    return args.map((value, i) => {
      const index = Math.min(i, this.tests.length - 1);
      if (this.tests[index]?.(value) === false)
        wrongArgumentType(this.name, this.signature.parameters[index], value);
      if (value instanceof Callable) vm.state(callbacks).lend(value);
      return this.bridge.toHost(value);
    });
  }

  protected finish(returned: unknown): Value {
    return typeof returned === "number" && this.signature.result.names[0] === "float"
      ? float(returned)
      : this.bridge.toScript(returned);
  }
}
