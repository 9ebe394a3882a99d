// The AssemblyScript SDK. It is compiled as part of the standard library, so these names need no import.
export { Tag, View } from "./scruff/cell";
export { Func, NO_ARGUMENT, Vm } from "./scruff/func";
export { done, fail, ok, Result } from "./scruff/result";
export { Value } from "./scruff/value";
