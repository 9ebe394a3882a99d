// The functions of the namespace `scruff`.
import { Tag } from "../../../wasm-abi/layout.js";
import { fail, ScriptError, toScriptError } from "../../syntax/errors.js";
import { share } from "../../values/container.js";
import type { Value } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import type { Imported } from "../binary/imports.js";
import { Fault, Unsendable } from "../errors.js";
import type { Handles } from "../lifetimes/handles.js";
import { endLoans } from "../lifetimes/loan.js";
import { importName, type ModuleOptions } from "../options.js";
import type { Channel } from "./channel.js";
import type { Decoder } from "./decoder.js";

/** An instance that calls the script. */
export interface Caller extends Channel {
  readonly decoder: Decoder;
  readonly handles: Handles;
  readonly collector: { readonly disposed: boolean };
  readonly imported: Imported;
  readonly alive: boolean;
  /** The host is then halfway through writing a value, which a script must get no chance to change. */
  readonly inAllocator: boolean;
  /** Calls into the module that are waiting for the script. */
  waitingCalls: number;
  resume(): void;
}

/** On whose behalf it calls. */
export interface Identity {
  readonly vm: Vm;
  readonly name: string;
  /** The file's name. */
  readonly label: string;
  readonly options: ModuleOptions;
}

const MAX_ABORT_BYTES = 4096;
const MAX_LOG_BYTES = 16 * 1024 * 1024;
/** About what a turn of a script's loop costs, for the crossing itself. */
const IMPORT_FUEL = 2;

/** A message is better mended than lost. */
const lenient = new TextDecoder("utf-8", { ignoreBOM: true });

/** Writes what `work` gives to the cell `ret`, or its error. Nested calls may come and go meanwhile. */
function answer(instance: Caller, module: Identity, ret: number, work: () => Value): void {
  const { scratch, loans } = instance;
  const dialogue = instance.dialogue ?? { mark: scratch.top, lent: loans.length, lastError: undefined };
  if (instance.inAllocator) throw new Fault("called the script from its allocator");
  instance.memory.checkCells(ret, 1);
  let result: Value = null;
  let error: ScriptError | undefined;
  instance.dialogue = undefined;
  instance.waitingCalls++;
  try {
    if (instance.collector.disposed) fail("OPERATION_NOT_SUPPORTED", "The runtime has been disposed");
    result = work();
  } catch (thrown) {
    error = toScriptError(thrown);
    if (error.fatal || !instance.alive) throw error;
  }
  instance.waitingCalls--;
  instance.dialogue = dialogue;
  if (!instance.alive) throw new Fault("was discarded after a fault in a nested call");
  instance.resume();
  // The previous answer is let go only now, because it may have been an argument.
  scratch.reset(dialogue.mark);
  endLoans(loans, dialogue.lent);
  try {
    if (!error) instance.encoder.write(ret, result);
  } catch (thrown) {
    if (!(thrown instanceof Unsendable)) throw thrown;
    error = new ScriptError(
      "INVALID_ARGUMENT",
      `Cannot return to the module ${module.name}: ${thrown.message}`,
    );
  }
  if (!error) return;
  dialogue.lastError = error;
  instance.encoder.string(ret, error.message, Tag.ERROR, error.code ?? 0);
}

function readGlobal(module: Identity, name: string): Value {
  const grant = module.options.grants?.vm;
  if (grant !== true && !(Array.isArray(grant) && grant.includes(name))) {
    const stem = importName(module.label);
    fail(
      "PERMISSION_DENIED",
      `Capability denied: the module ${stem} needs the grant 'vm' to read the global '${name}'; rerun with --module-grant ${stem}:vm=${name}`,
    );
  }
  const value = module.vm.global(name);
  return value === undefined ? fail("LOOKUP_FAILED", `Undefined global '${name}'`) : share(value);
}

export function scriptImports(instance: Caller, module: Identity): WebAssembly.ModuleImports {
  const { memory, handles, account } = instance;
  const message = (ptr: number, len: number, limit: number): string => {
    const bytes = memory.view(ptr >>> 0, len >>> 0).subarray(0, limit);
    account.spend(IMPORT_FUEL + (bytes.length >> 6));
    return lenient.decode(bytes);
  };
  return {
    call: instance.imported((handle: number, argv: number, argc: number, ret: number) => {
      account.spend(IMPORT_FUEL);
      const callee = handles.value(handle >>> 0);
      const args = instance.decoder.readAll(argv >>> 0, argc >>> 0);
      answer(instance, module, ret >>> 0, () => module.vm.call(callee, args));
    }),
    global: instance.imported((ptr: number, len: number, ret: number) => {
      account.spend(IMPORT_FUEL + (len >>> 6));
      const name = memory.text(ptr >>> 0, len >>> 0);
      answer(instance, module, ret >>> 0, () => readGlobal(module, name));
    }),
    retain: instance.imported((handle: number) => handles.retain(handle >>> 0)),
    release: instance.imported((handle: number) => handles.release(handle >>> 0)),
    log: instance.imported((ptr: number, len: number) => {
      module.vm.write("stderr", `${message(ptr, len, MAX_LOG_BYTES)}\n`);
    }),
    abort: instance.imported((ptr: number, len: number) => {
      const text = message(ptr, len, MAX_ABORT_BYTES);
      throw new Fault(text ? `aborted: ${text}` : "aborted");
    }),
  };
}
