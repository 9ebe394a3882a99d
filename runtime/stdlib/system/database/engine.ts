import type { Sqlite3Static } from "@sqlite.org/sqlite-wasm";
import { fail } from "../../../syntax/errors.js";
import type { Dependency } from "../../../values/builtin.js";
import type { Vm } from "../../../values/vm.js";
import { Lazy } from "../../lazy.js";
import { packageBytes } from "../../package-binaries.js";
import { Code, type Core, type Sqlite } from "./sqlite.js";
import { installFileSystem } from "./vfs.js";

const PAGE_BYTES = 65_536;
/** What the build asks for at the start, and the most that it can address. */
const [INITIAL_PAGES, MAX_PAGES] = [256, 32_768];
/** SQLite's instructions between looks at the limits. Each costs about as much as a turn of a script's loop. */
export const PROGRESS_STEPS = 200;
/** How long SQLite gets to stop by itself once the time is up. */
const GRACE_MS = 50;

/** One runtime's own instance of SQLite, whose memory counts towards that runtime's limit. */
export class Engine implements Core {
  readonly c: Sqlite;
  readonly progressHandler: number;
  /** Room for two pointers that a call returns. */
  readonly out: number;
  /** Set when SQLite was stopped part-way. Its memory is then unsound, and it must not be entered again. */
  abandoned = false;
  private readonly closeFiles: () => void;
  private overdueSince: number | undefined;
  private thrown: unknown;
  private claimedBytes = 0;

  constructor(
    readonly vm: Vm,
    readonly library: Sqlite3Static,
    private readonly memory: WebAssembly.Memory,
  ) {
    this.c = library.wasm.exports as Sqlite;
    this.out = this.c.sqlite3_malloc(8);
    const progress = this.guarded(1, (_argument: number) => void vm.meter.spend(PROGRESS_STEPS));
    this.progressHandler = library.wasm.installFunction("i(p)", progress);
    this.closeFiles = installFileSystem(this);
  }

  /** Called from inside SQLite's loops. Its journal lets the next connection undo what is left half done. */
  abandonIfOverdue(): void {
    const { meter } = this.vm;
    try {
      meter.checkClock();
    } catch (error) {
      this.overdueSince ??= performance.now();
      if (performance.now() - this.overdueSince < GRACE_MS) return;
      this.abandoned = true;
      this.closeFiles();
      meter.release(this.claimedBytes);
      this.vm.state(slot).loading = undefined;
      throw error;
    }
  }

  /** Whether a callback has failed since the last `check`. */
  get isFailing(): boolean {
    return this.thrown !== undefined;
  }

  /** For a call whose failure loses nothing, and must not be blamed on the next one. */
  forgetFailure(): void {
    this.thrown = this.overdueSince = undefined;
  }

  /** Valid until SQLite next allocates. */
  bytes(pointer: number, size: number): Uint8Array {
    return new Uint8Array(this.memory.buffer, pointer, size);
  }

  view(): DataView {
    return new DataView(this.memory.buffer);
  }

  text(pointer: number): string {
    return this.library.wasm.cstrToJs(pointer) ?? "";
  }

  /** Lends SQLite a copy of the bytes, with a NUL after them. */
  lending<T>(bytes: Uint8Array, work: (pointer: number) => T): T {
    const pointer = this.c.sqlite3_malloc(bytes.length + 1);
    if (pointer === 0) this.check(Code.NoMemory);
    try {
      this.bytes(pointer, bytes.length).set(bytes);
      this.view().setUint8(pointer + bytes.length, 0);
      return work(pointer);
    } finally {
      if (!this.abandoned) this.c.sqlite3_free(pointer);
    }
  }

  /** An exception must not unwind SQLite's frames. It becomes the code `failure`, and `check` throws it later. */
  guarded<Arguments extends unknown[]>(
    failure: number,
    work: (...args: Arguments) => number | void,
  ): (...args: Arguments) => number {
    return (...args) => {
      try {
        return work(...args) ?? Code.Ok;
      } catch (error) {
        if (this.abandoned) throw error;
        this.thrown ??= error;
        return failure;
      }
    };
  }

  /** Call after each entry into SQLite. Raises what a callback met, and charges the memory taken. */
  check(code: Code): Code {
    const { meter } = this.vm;
    const { thrown } = this;
    this.forgetFailure();
    if (thrown) throw thrown;
    if (code === Code.NoMemory) {
      if (meter.maxBytes < Infinity) meter.outOfMemory();
      fail("IO", "SQLite ran out of memory");
    }
    const grown = this.memory.buffer.byteLength - INITIAL_PAGES * PAGE_BYTES - this.claimedBytes;
    if (grown > 0) meter.claim(grown);
    this.claimedBytes += grown;
    return code;
  }
}

const slot = (): { engine?: Engine; loading?: Promise<void> } => ({});

const sqlitePackage = new Lazy(async () => {
  const [{ default: initialize }, bytes] = await Promise.all([
    import("@sqlite.org/sqlite-wasm"),
    packageBytes("@sqlite.org/sqlite-wasm/sqlite3.wasm"),
  ]);
  return { initialize, bytes };
});
const plainCode = new Lazy(() => WebAssembly.compile(sqlitePackage.exports.bytes));
const interruptible = new Lazy(() => import("./interruptible.js"));

async function start(vm: Vm): Promise<void> {
  // A later call may bring a time limit of its own.
  const canBeStopped = vm.meter.counts;
  await sqlitePackage.load();
  await (canBeStopped ? interruptible : plainCode).load();
  const { initialize, bytes } = sqlitePackage.exports;
  const allowedPages = Math.floor(Math.max(0, vm.meter.availableBytes) / PAGE_BYTES);
  const maximum = Math.min(MAX_PAGES, INITIAL_PAGES + allowedPages);
  const wasmMemory = new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum });
  let engine: Engine | undefined = undefined;
  const onProgress = (): void => engine?.abandonIfOverdue();
  const options = {
    wasmMemory,
    instantiateWasm(imports: WebAssembly.Imports, receive: (instance: object) => void) {
      const exports = canBeStopped
        ? interruptible.exports.instantiateInterruptible(bytes, imports, wasmMemory, onProgress)
        : new WebAssembly.Instance(plainCode.exports, imports).exports;
      receive({ exports });
      return exports;
    },
  };
  // The package takes its settings from this global, and deletes it. Its warnings are about storage not used here.
  Object.assign(globalThis, { sqlite3ApiConfig: { warn() {} } });
  const library = await initialize(options as Parameters<typeof initialize>[0]);
  vm.state(slot).engine = engine = new Engine(vm, library, wasmMemory);
}

export const sqlite: Dependency = {
  isMeteredAtLoad: true,
  load(vm) {
    const state = vm.state(slot);
    // A download that failed is tried again by the next program.
    return (state.loading ??= start(vm).catch((thrown: unknown) => {
      state.loading = undefined;
      throw thrown;
    }));
  },
};

export function engineOf(vm: Vm): Engine {
  const { engine } = vm.state(slot);
  if (!engine) throw new Error("A builtin used SQLite, and its `needs` does not list it");
  if (engine.abandoned) fail("IO", "SQLite was stopped at a limit, and starts again with the next program");
  return engine;
}
