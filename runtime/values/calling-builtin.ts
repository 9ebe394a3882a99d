import { Builtin, type BuiltinBody, type BuiltinOptions } from "./builtin.js";
import type { BodyOf } from "./native-types.js";
import { proceed, toEnd, type Attempt, type Work } from "./unfinished.js";
import type { Value } from "./value.js";
import type { Vm } from "./vm.js";

class CallingBuiltin extends Builtin {
  override attempt(vm: Vm, args: Value[]): Attempt {
    return proceed(this.inSteps<Attempt>(vm, args));
  }

  override invoke(vm: Vm, args: Value[]): Value {
    return toEnd(vm, this.attempt(vm, args));
  }
}

/** Declares a builtin that runs script code, and waits only if that does. */
export function calling<Declaration extends string>(
  declaration: Declaration,
  doc: string,
  body: BodyOf<Declaration, Work>,
  options: BuiltinOptions = {},
): Builtin {
  return new CallingBuiltin(declaration, doc, body as unknown as BuiltinBody, options, false);
}
