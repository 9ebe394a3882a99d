import { fail } from "../syntax/errors.js";
import type { Namespace } from "../values/namespace.js";
import type { Vm } from "../values/vm.js";
import type { ModuleInfo, ModuleOptions } from "./options.js";

export type { ModuleGrants, ModuleInfo, ModuleOptions } from "./options.js";

/** A module's code. It holds no runtime's state, so any number of runtimes can share it. */
export class CompiledModule {
  /** `label` is the file name, for errors. */
  constructor(
    readonly bytes: Uint8Array,
    readonly label: string,
  ) {}

  /** Loads what this module needs in this runtime. Await it before `instantiate` or `describe`. */
  ready(_vm: Vm): Promise<void> | undefined {
    return undefined;
  }

  instantiate(_vm: Vm, _options: ModuleOptions = {}): Namespace {
    fail("OPERATION_NOT_SUPPORTED", `Cannot load ${this.label} yet`);
  }

  /** Reads the mapping from an instance that is granted nothing. */
  describe(_vm: Vm): ModuleInfo {
    fail("OPERATION_NOT_SUPPORTED", `Cannot load ${this.label} yet`);
  }
}
