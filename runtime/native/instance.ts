import { CellMemory } from "../../wasm-abi/cells.js";
import type { ScriptError } from "../syntax/errors.js";
import type { Value, Visit } from "../values/value.js";
import { Account } from "./account.js";
import type { Executable } from "./binary/executable.js";
import { WASI_NAMESPACE } from "./binary/imports.js";
import { MEMORY_EXPORT } from "./binary/outline.js";
import { UNCATCHABLE } from "./binary/trap.js";
import { callError } from "./calling/call-error.js";
import type { Callee, Dialogue } from "./calling/channel.js";
import { Decoder } from "./calling/decoder.js";
import { Encoder } from "./calling/encoder.js";
import { plainImports, type WasmNumber } from "./calling/plain-exports.js";
import { Scratch } from "./calling/scratch.js";
import { scriptImports, type Caller, type Identity } from "./calling/script-imports.js";
import { diagnose } from "./debugging/diagnose.js";
import { moduleStack, withDeepStacks } from "./debugging/module-stack.js";
import { Fault, loadError, Refusal } from "./errors.js";
import { createCollector, type Collector } from "./lifetimes/collector.js";
import { Handles } from "./lifetimes/handles.js";
import { endLoans, type Loan } from "./lifetimes/loan.js";
import type { ObjectType } from "./lifetimes/module-object.js";
import { ObjectTable } from "./lifetimes/object-table.js";
import type { CheckedBinary } from "./loading/checked-binary.js";
import type { Exports } from "./loading/contract.js";
import { START_EXPORT } from "./loading/host-exports.js";
import { readMapping, type Mapping } from "./loading/mapping.js";
import { wasi, wasmer } from "./loading/optional-parts.js";
import { prepare } from "./loading/prepared-code.js";
import { usesWasmer } from "./options.js";

/** What all the instances of one load have in common. */
export interface Blueprint extends Identity {
  readonly binary: CheckedBinary;
  readonly types: readonly ObjectType[];
}

/** One running copy of a module, until a fault. It puts the parts together, and guards the ways in and out. */
export class Instance implements Callee, Caller {
  /** False from the moment that an exception unwinds the module's stack, which leaves it unsound. */
  alive = true;
  ready = true;
  inAllocator = false;
  dialogue: Dialogue | undefined = undefined;
  waitingCalls = 0;

  readonly memory = new CellMemory();
  readonly scratch = new Scratch(this);
  readonly loans: Loan[] = [];
  readonly account: Account;
  readonly collector: Collector;
  readonly handles: Handles;
  readonly objects: ObjectTable;
  readonly encoder: Encoder;
  readonly decoder: Decoder;
  /** Run once, when the instance is discarded. */
  readonly cleanups: (() => void)[] = [];

  private isDebugBuild = false;
  private executable: Executable | undefined;
  private exports: Exports | undefined;
  private scruffCall: Exports["scruff_call"] | undefined;
  /** What an import threw, which travels beside the trap that unwinds the module. */
  private haltedBy: unknown;
  /** Has the stack of that moment. */
  private haltedAt: Error | undefined;

  constructor(private readonly module: Blueprint) {
    const { vm, types } = module;
    const { memory, scratch, loans } = this;
    const account = (this.account = new Account(vm.meter));
    this.collector = vm.state(createCollector);
    this.handles = new Handles(loans, account);
    this.objects = new ObjectTable(this, types, this.collector);
    this.encoder = new Encoder(memory, scratch, account, this.handles, loans, types);
    this.decoder = new Decoder(memory, account, this.handles, this.objects, vm);
  }

  /** Returns the mapping, unless the module is plain. */
  start(): Mapping | undefined {
    let step = "its start function";
    try {
      this.collector.add(this);
      const exports = this.instantiate();
      this.enter(() => (exports[START_EXPORT] as (() => void) | undefined)?.());
      step = "_initialize";
      this.enter(() => exports._initialize?.());
      step = "scruff_init";
      const code = this.enter(() => exports.scruff_init?.() ?? 0);
      if (code !== 0) throw new Fault(`failed with code ${code}`, code);
      if (this.module.binary.isPlain) return undefined;
      step = "getFunctionsMapping";
      const mapping = readMapping(this.memory, this.enter(exports.getFunctionsMapping) >>> 0);
      this.dialogue = undefined;
      return mapping;
    } catch (thrown) {
      throw this.autopsy(thrown, (cause) => loadError(this.module.label, cause, step));
    }
  }

  run(fn: number, argv: number, argc: number, ret: number): void {
    const scruffCall = this.scruffCall as Exports["scruff_call"];
    try {
      scruffCall(fn, argv, argc, ret);
    } catch (thrown) {
      // Plain stores come first: after a stack overflow there may be no room to call anything.
      this.alive = this.ready = false;
      throw this.haltedBy ?? thrown;
    }
  }

  callExport(name: string, args: WasmNumber[]): WasmNumber | WasmNumber[] | undefined {
    const exported = (this.exports as Exports)[name] as (...args: WasmNumber[]) => WasmNumber | undefined;
    try {
      return this.isDebugBuild ? withDeepStacks(() => exported(...args)) : exported(...args);
    } catch (thrown) {
      this.alive = this.ready = false;
      throw this.explain(this.haltedBy ?? thrown, name);
    }
  }

  result(ret: number): Value {
    this.resume();
    return this.decoder.read(ret);
  }

  leave(mark: number, lent: number): void {
    this.scratch.reset(mark);
    this.dialogue = undefined;
    if (this.loans.length > lent) endLoans(this.loans, lent);
    if (!this.ready) this.tidy();
  }

  leaveWith(thrown: unknown, functionName: string, mark: number, lent: number): ScriptError {
    const error = this.explain(thrown, functionName);
    this.leave(mark, lent);
    return error;
  }

  /** Does what had to wait until the host had copied a result out. */
  tidy(): void {
    if (!this.alive) return this.discard();
    this.ready = true;
    this.objects.dropDoomed();
    if (!this.alive || this.waitingCalls > 0) return;
    try {
      this.scratch.freeOutgrown();
    } catch (thrown) {
      throw this.explain(thrown, "scruff_free");
    }
  }

  /** The host's side of the module is about to run: it must still be sound, and its memory may have grown. */
  resume(): void {
    if (!this.alive || this.memory.words.length === 0) this.attachMemory();
  }

  imported<Args extends unknown[], Result>(body: (...args: Args) => Result): (...args: Args) => Result {
    return (...args) => {
      try {
        this.resume();
        return body(...args);
      } catch (thrown) {
        this.alive = this.ready = false;
        this.haltedBy = thrown;
        this.haltedAt = withDeepStacks(() => new Error());
        throw UNCATCHABLE;
      }
    };
  }

  allocate(size: number): number {
    this.ready = false;
    return this.enterAllocator((exports) => exports.scruff_alloc(size)) >>> 0;
  }

  free(address: number): void {
    this.enterAllocator((exports) => exports.scruff_free(address));
  }

  /** Words whatever a call threw, and discards the instance if that unwound it. */
  private explain(thrown: unknown, functionName: string): ScriptError {
    const trapped = !this.alive;
    const word = (cause: unknown): ScriptError =>
      callError(cause, trapped, this.module.name, functionName, this.dialogue?.lastError);
    return trapped ? this.autopsy(thrown, word) : word(thrown);
  }

  /** Discards the instance, after learning from it what stopped it, and where. */
  private autopsy(thrown: unknown, word: (cause: unknown) => ScriptError): ScriptError {
    const { exports, executable, module } = this;
    const witness = this.alive ? undefined : (this.haltedAt ?? thrown);
    this.discard();
    const error = word(exports ? diagnose(thrown, exports) : thrown);
    // An error that has frames already came from a callback, further in.
    if (executable && witness instanceof Error && error.frames.length === 0)
      error.moduleStack ??= moduleStack(
        witness,
        executable,
        prepare(module.binary, this.account.meter),
        module.label,
      );
    return error;
  }

  /** Drops every object, then discards the instance. */
  close(): void {
    try {
      this.objects.dropAll();
    } finally {
      this.discard();
    }
  }

  /** Lets go of everything without entering the module. It may be repeated. */
  discard(): void {
    this.alive = this.ready = false;
    this.exports = this.scruffCall = undefined;
    this.memory.attach(new ArrayBuffer(0));
    this.loans.length = 0;
    this.handles.clear();
    this.objects.abandon();
    for (const cleanup of this.cleanups.splice(0)) cleanup();
    this.account.release();
    this.collector.remove(this);
  }

  trace(visit: Visit): void {
    this.handles.trace(visit);
    for (const { value } of this.loans) visit(value);
  }

  private instantiate(): Exports {
    const { module } = this;
    const { binary } = module;
    const { meter } = this.account;
    const imports: WebAssembly.Imports = binary.isPlain
      ? { env: plainImports(this) }
      : { scruff: scriptImports(this, module) };
    const system = binary.usesWasi
      ? wasi.exports.connectWasi(
          this,
          module,
          binary.outline.imports,
          usesWasmer(module.options) ? wasmer.exports : undefined,
        )
      : undefined;
    if (system) imports[WASI_NAMESPACE] = system.imports;
    const create = (compiled: WebAssembly.Module): WebAssembly.Exports => {
      try {
        return new WebAssembly.Instance(compiled, imports).exports;
      } catch (thrown) {
        const lacksRoom = thrown instanceof RangeError && /memory|table/i.test(thrown.message);
        throw lacksRoom ? new Refusal("there is no room for its memory or tables") : thrown;
      }
    };
    const code = prepare(binary, meter);
    const metered = meter.counts || binary.meteredAhead ? code.metered(meter) : undefined;
    this.executable = metered ?? code.unmetered;
    this.exports = (metered?.instantiate(this, create) ?? create(this.executable.compiled)) as Exports;
    system?.attach(this.exports[MEMORY_EXPORT] as WebAssembly.Memory);
    this.isDebugBuild = code.isDebugBuild;
    const scruffCall = this.exports.scruff_call;
    this.scruffCall = code.isDebugBuild ? (...args) => withDeepStacks(() => scruffCall(...args)) : scruffCall;
    this.resume();
    return this.exports;
  }

  private attachMemory(): void {
    if (!this.alive) throw this.haltedBy;
    this.memory.attach(((this.exports as Exports)[MEMORY_EXPORT] as WebAssembly.Memory).buffer);
    this.objects.noteMemorySize();
  }

  private enter<T>(entry: () => T): T {
    let result: T;
    try {
      result = withDeepStacks(entry);
    } catch (thrown) {
      this.alive = this.ready = false;
      throw this.haltedBy ?? thrown;
    }
    this.resume();
    return result;
  }

  private enterAllocator<T>(entry: (exports: Exports) => T): T {
    this.inAllocator = true;
    const result = this.enter(() => entry(this.exports as Exports));
    this.inAllocator = false;
    return result;
  }
}
