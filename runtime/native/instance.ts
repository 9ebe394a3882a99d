import { CellMemory } from "../../wasm-abi/cells.js";
import type { ScriptError } from "../syntax/errors.js";
import type { Meter } from "../values/meter.js";
import type { Value, Visit } from "../values/value.js";
import { START_EXPORT } from "./binary/outline.js";
import { WASI_NAMESPACE, type Exports } from "./contract.js";
import { Decoder } from "./decoder.js";
import { Encoder } from "./encoder.js";
import { callError, Fault, loadError, Refusal } from "./errors.js";
import { Handles } from "./handles.js";
import { scruffImports } from "./imports.js";
import { trackInstances, type Instances } from "./instances.js";
import type { LoadedModule } from "./loaded-module.js";
import { readMapping, type Mapping } from "./mapping.js";
import { Objects } from "./objects.js";
import { Scratch } from "./scratch.js";
import { wasi } from "./support.js";

/** Something that the module has borrowed for as long as its current arguments. */
export interface Loan {
  readonly value: Value;
  endLoan(): void;
}

/** What a call into the module has had from `call` and `global`. */
export interface Dialogue {
  /** Where their answers begin, in the scratch region and among the loans. */
  readonly mark: number;
  readonly lent: number;
  lastError: ScriptError | undefined;
}

/** One running copy of a module: its memory, what the host has put there, and the ways in. */
export class Instance {
  /** False from the moment that an exception unwinds the module's stack, which leaves it unsound. */
  alive = true;
  /** Whether it is alive and has nothing put off, so that a call may go straight in. */
  ready = true;
  /** Replaced when the runtime is disposed, since the last run's may have nothing left. */
  meter: Meter;
  /** The host is then halfway through writing a value, which a script must get no chance to change. */
  inAllocator = false;
  /** Made when the running call first asks the script for something, so that other calls pay nothing for it. */
  dialogue: Dialogue | undefined = undefined;
  /** Calls into the module that are waiting for the script. */
  waitingCalls = 0;

  readonly memory = new CellMemory();
  readonly scratch = new Scratch(this);
  readonly loans: Loan[] = [];
  readonly handles = new Handles(this);
  readonly encoder = new Encoder(this);
  readonly decoder = new Decoder(this);
  readonly objects: Objects;
  readonly siblings: Instances;
  /** Run once, when the instance is discarded. */
  readonly cleanups: (() => void)[] = [];

  private exports: Exports | undefined;
  private scruffCall: Exports["scruff_call"] | undefined;
  private claimedBytes = 0;
  /** What an import threw. A module that catches exceptions cannot make the host forget it. */
  private haltedBy: unknown;

  constructor(readonly module: LoadedModule) {
    this.meter = module.vm.meter;
    this.siblings = module.vm.state(trackInstances);
    this.objects = new Objects(this);
  }

  start(): Mapping {
    let step = "its start function";
    try {
      this.siblings.add(this);
      const exports = this.instantiate();
      this.enter(() => exports[START_EXPORT]?.());
      step = "_initialize";
      this.enter(() => exports._initialize?.());
      step = "scruff_init";
      const code = this.enter(() => exports.scruff_init?.() ?? 0);
      if (code !== 0) throw new Fault(`failed with code ${code}`, code);
      step = "getFunctionsMapping";
      const mapping = readMapping(this.memory, this.enter(exports.getFunctionsMapping) >>> 0);
      this.dialogue = undefined;
      return mapping;
    } catch (thrown) {
      this.discard();
      throw loadError(this.module.code.label, thrown, step);
    }
  }

  run(fn: number, argv: number, argc: number, ret: number): void {
    const scruffCall = this.scruffCall as Exports["scruff_call"];
    try {
      scruffCall(fn, argv, argc, ret);
    } catch (thrown) {
      // Plain stores come first: after a stack overflow there may be no room to call anything.
      this.alive = this.ready = false;
      throw thrown;
    }
  }

  /** What `run` left in the cell `ret`. */
  result(ret: number): Value {
    this.resume();
    return this.decoder.read(ret);
  }

  /** Ends a call, given the top of the scratch region and the number of loans before it. */
  leave(mark: number, lent: number): void {
    this.scratch.reset(mark);
    this.dialogue = undefined;
    if (this.loans.length > lent) this.endLoans(lent);
    if (!this.ready) this.tidy();
  }

  /** Ends a call that threw, and returns the error for the script. */
  leaveWith(thrown: unknown, functionName: string, mark: number, lent: number): ScriptError {
    const error = this.explain(thrown, functionName);
    this.leave(mark, lent);
    return error;
  }

  endLoans(keep: number): void {
    while (this.loans.length > keep) (this.loans.pop() as Loan).endLoan();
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

  /** Wraps a function for the module to import. Whatever it throws is the end of the instance. */
  imported<Args extends unknown[], Result>(body: (...args: Args) => Result): (...args: Args) => Result {
    return (...args) => {
      try {
        this.resume();
        return body(...args);
      } catch (thrown) {
        this.alive = this.ready = false;
        throw (this.haltedBy = thrown);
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

  spend(fuel: number): void {
    if (this.meter.counts) this.meter.spend(fuel);
  }

  /** Notes memory that the script has taken, in a value from the module. */
  allocated(bytes: number): void {
    if (this.meter.counts) this.meter.allocate(bytes);
  }

  /** Counts memory against the runtime's limit until it is released, or the instance is discarded. */
  claim(bytes: number): void {
    this.module.vm.meter.claim(bytes);
    this.claimedBytes += bytes;
  }

  release(bytes: number): void {
    this.module.vm.meter.release(bytes);
    this.claimedBytes -= bytes;
  }

  /** Words whatever a call threw, and discards the instance if that unwound it. */
  private explain(thrown: unknown, functionName: string): ScriptError {
    const trapped = !this.alive;
    if (trapped) this.discard();
    return callError(thrown, trapped, this.module.name, functionName, this.dialogue?.lastError);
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
    this.release(this.claimedBytes);
    this.siblings.remove(this);
  }

  trace(visit: Visit): void {
    this.handles.trace(visit);
    for (const { value } of this.loans) visit(value);
  }

  private instantiate(): Exports {
    const { code } = this.module;
    const imports: WebAssembly.Imports = { scruff: scruffImports(this) };
    if (code.usesWasi) imports[WASI_NAMESPACE] = wasi.exports.wasiImports(this);
    const create = (compiled: WebAssembly.Module): WebAssembly.Exports => {
      try {
        return new WebAssembly.Instance(compiled, imports).exports;
      } catch (thrown) {
        const lacksRoom = thrown instanceof RangeError && /memory|table/i.test(thrown.message);
        throw lacksRoom ? new Refusal("there is no room for its memory or tables") : thrown;
      }
    };
    const exports = this.meter.counts
      ? code.metered(this.meter).instantiate(this, create)
      : create(code.plain);
    this.exports = exports as unknown as Exports;
    this.scruffCall = this.exports.scruff_call;
    this.resume();
    return this.exports;
  }

  private attachMemory(): void {
    if (!this.alive) throw this.haltedBy;
    this.memory.attach((this.exports as Exports).memory.buffer);
    this.objects.noteMemorySize();
  }

  private enter<T>(entry: () => T): T {
    let result: T;
    try {
      result = entry();
    } catch (thrown) {
      this.alive = this.ready = false;
      throw thrown;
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
