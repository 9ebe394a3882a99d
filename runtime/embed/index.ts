// The public API. Everything here is promised to keep working; docs/stability.md says how far.
export { RuntimeBuilder } from "./builder.js";
export { compile, compileModule, inspectModule, listBuiltins } from "./compiled.js";
export { currentCall } from "./current-call.js";
export { ScruffError } from "./error.js";
export { HostData, Variant } from "./host-values.js";

export type { Grants } from "../host/permissions.js";
export type { ModuleInfo, ModuleOptions } from "../native/options.js";
export type { ErrorKind } from "../syntax/errors.js";
export type { Limits } from "../values/meter.js";
export type { BuiltinInfo, NativeModule, Program } from "./compiled.js";
export type { CallInfo } from "./current-call.js";
export type { CallOptions, Pool, RunOptions, Runtime, Sandbox, Tenant, Usage } from "./runtime.js";
export type {
  ModuleResolver,
  ModuleSource,
  NativeOptions,
  OutputHandler,
  PoolOptions,
  SandboxOptions,
} from "./settings.js";
