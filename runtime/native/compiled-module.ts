import { toScriptError } from "../syntax/errors.js";
import { Namespace } from "../values/namespace.js";
import type { Vm } from "../values/vm.js";
import { CheckedBinary } from "./loading/checked-binary.js";
import { loadError, ModuleError } from "./errors.js";
import { checkOptions, usesWasmer, type ModuleInfo, type ModuleOptions } from "./options.js";
import { debugInfo, metering, sha256, wasi, wasmer, Optional } from "./loading/optional-parts.js";

/** All that runs a module, which a program without one never needs. */
const binding = new Optional("the code that calls it", () => import("./bound-module.js"));

function loadAll(parts: (Optional<unknown> | false)[]): Promise<void> | undefined {
  const loading = parts.map((part) => part && part.load()).filter(Boolean);
  return loading.length > 0 ? Promise.all(loading).then(() => {}) : undefined;
}

/** Makes every module ready for this runtime, for a program that loads them where it cannot wait. */
export function readyForAnyModule(
  vm: Vm,
  hostOptions: Iterable<ModuleOptions> = [],
): Promise<void> | undefined {
  const needsWasmer = Array.from(hostOptions).some(usesWasmer);
  return loadAll([binding, vm.meter.counts && metering, wasi, needsWasmer && wasmer, debugInfo, sha256]);
}

/** A module's code. It holds no runtime's state, so any number of runtimes can share it. */
export class CompiledModule {
  private readonly binary: CheckedBinary;
  private digest: string | undefined;

  /** `label` is the file name, for errors. */
  constructor(
    bytes: Uint8Array,
    readonly label: string,
  ) {
    try {
      this.binary = new CheckedBinary(bytes, label);
    } catch (thrown) {
      throw loadError(label, thrown);
    }
  }

  get bytes(): Uint8Array {
    return this.binary.bytes;
  }

  /** Loads what this module needs in this runtime. Await it before `instantiate` or `describe`. */
  ready(vm: Vm, options: ModuleOptions = {}): Promise<void> | undefined {
    const { usesWasi, hasDebugInfo, meteredAhead } = this.binary;
    const pinned = options.sha256 !== undefined;
    return loadAll([
      binding,
      (vm.meter.counts || meteredAhead !== undefined) && metering,
      usesWasi && wasi,
      usesWasi && usesWasmer(options) && wasmer,
      hasDebugInfo && debugInfo,
      pinned && sha256,
    ]);
  }

  instantiate(vm: Vm, options: ModuleOptions = {}): Namespace {
    checkOptions(options, this.label);
    if (options.sha256 !== undefined) this.checkPin(options.sha256);
    const { name, members } = new binding.exports.BoundModule(vm, this.binary, options);
    return new Namespace(name, members);
  }

  /** Reads the mapping from an instance that is granted nothing. */
  describe(vm: Vm): ModuleInfo {
    const module = new binding.exports.BoundModule(vm, this.binary, {});
    try {
      return module.describe();
    } catch (thrown) {
      throw toScriptError(thrown);
    } finally {
      module.instance.close();
    }
  }

  private checkPin(pin: string): void {
    const digest = (this.digest ??= sha256.exports.hexDigest(this.bytes));
    if (digest === pin.toLowerCase()) return;
    const message = `Cannot load ${this.label}: its SHA-256 is ${digest}, but it is pinned to ${pin}`;
    throw new ModuleError("INVALID_MODULE", message, this.label, undefined);
  }
}
