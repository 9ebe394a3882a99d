import { CellError } from "../../../wasm-abi/cell-error.js";
import type { CellMemory } from "../../../wasm-abi/cells.js";
import { toScriptError } from "../../syntax/errors.js";
import type { Account } from "../account.js";
import type { Collector } from "./collector.js";
import { ModuleObject, Slot, type Keeper, type ObjectType } from "./module-object.js";

/** What the host spends on each object that has not been dropped. */
const SLOT_BYTES = 192;
/** Growth of the module's memory that suggests its objects are large. */
const NOTABLE_GROWTH = 4 * 1024 * 1024;
/** V8 refuses a Map of twice this size. */
const MAX_OBJECTS = 2 ** 23;

/** What dropping needs to know of the instance whose objects these are. */
export interface Owner {
  readonly alive: boolean;
  /** Cleared to have `tidy` called before the next call goes in. */
  ready: boolean;
  tidy(): void;
  readonly memory: CellMemory;
  readonly account: Account;
}

/** The objects that one instance has handed to the script and not yet dropped. */
export class ObjectTable implements Keeper {
  /** For each type, by pointer. */
  private readonly tables: Map<number, Slot>[] = [];
  /** Waiting to be dropped. */
  private readonly doomed: Slot[] = [];
  private count = 0;
  private memoryAtCollection = 0;
  private weakeningQueued = false;
  private finalizer: FinalizationRegistry<Slot> | undefined;

  constructor(
    private readonly owner: Owner,
    private readonly types: readonly ObjectType[],
    private readonly collector: Collector,
  ) {}

  /** The script's value for an OBJECT cell. */
  adopt(ptr: number, typeIndex: number): ModuleObject {
    const { account, memory } = this.owner;
    const type = this.types[typeIndex] as ObjectType | undefined;
    if (!type) throw new CellError(`an object of type ${typeIndex}, which is not in the mapping's types`);
    const table = (this.tables[typeIndex] ??= new Map());
    let slot = table.get(ptr);
    if (!slot) {
      if (this.count >= MAX_OBJECTS) throw new CellError(`more than ${MAX_OBJECTS} objects at once`);
      account.claim(SLOT_BYTES);
      table.set(ptr, (slot = new Slot(this, type, ptr)));
      if (this.count++ === 0) this.memoryAtCollection = memory.bytes.length;
      this.collector.noteNewObject();
    }
    return slot.strong ?? slot.weak?.deref() ?? this.hold(slot);
  }

  /** For the script's `close`. An object that a call in progress is using is dropped when that call ends. */
  close(slot: Slot): void {
    if (!this.owner.ready) this.owner.tidy();
    if (slot.state !== "open") return;
    slot.state = "closed";
    if (slot.loans === 0) this.drop(slot);
  }

  doom(slot: Slot): void {
    slot.state = "closed";
    this.doomed.push(slot);
    this.owner.ready = false;
  }

  dropDoomed(): void {
    if (this.doomed.length === 0) return;
    // One loop drops them all: were the instance not ready, each drop would start another inside itself.
    const doomed = this.doomed.splice(0);
    this.owner.ready = true;
    this.collector.withoutCollecting(() => {
      try {
        for (let slot; (slot = doomed.pop());) {
          try {
            this.drop(slot);
          } catch (thrown) {
            const error = toScriptError(thrown);
            if (error.fatal) throw error;
            // The script did not ask for this drop, so there is no place in it for the error.
            slot.type.vm.write("stderr", `Warning: dropping a ${slot.type.name} failed: ${error.message}\n`);
          }
        }
      } finally {
        for (const slot of doomed) this.doom(slot);
      }
    });
  }

  /** Drops what the collection numbered `collection` did not see, and returns how many are left. */
  dropUnseen(collection: number): number {
    this.forEach((slot) => slot.state === "open" && slot.seenIn !== collection && this.doom(slot));
    this.dropDoomed();
    this.memoryAtCollection = this.owner.memory.bytes.length;
    return this.count;
  }

  dropAll(): void {
    // Every collection has a positive number.
    if (this.owner.alive) this.dropUnseen(-1);
  }

  /** For a discarded instance, whose objects cannot be dropped. */
  abandon(): void {
    this.forEach((slot) => {
      if (slot.state === "open") slot.state = "gone";
      slot.keeper = slot.strong = undefined;
    });
    this.tables.length = this.doomed.length = this.count = 0;
  }

  noteMemorySize(): void {
    const growth = this.owner.memory.bytes.length - this.memoryAtCollection;
    if (this.count > 0 && growth >= NOTABLE_GROWTH) this.collector.noteGrowth();
  }

  private forEach(visit: (slot: Slot) => unknown): void {
    this.tables.forEach((table) => table.forEach(visit));
  }

  private drop(slot: Slot): void {
    if (!slot.keeper) return;
    const { type } = slot;
    const object = slot.strong ?? new ModuleObject(slot);
    this.tables[type.index].delete(slot.ptr);
    this.count--;
    this.owner.account.release(SLOT_BYTES);
    slot.keeper = slot.strong = undefined;
    if (!type.drop || !this.owner.alive) return;
    slot.state = "dropping";
    try {
      type.drop.invoke(type.vm, [object]);
    } finally {
      slot.state = "closed";
    }
  }

  private hold(slot: Slot): ModuleObject {
    // When the garbage collector runs is chance, and the fuel that a drop burns must not be.
    if (!this.weakeningQueued && this.owner.account.meter.limits.fuel === Infinity) {
      this.weakeningQueued = true;
      queueMicrotask(() => this.weaken());
    }
    return (slot.strong = new ModuleObject(slot));
  }

  /** Lets JavaScript's collector find the objects that have outlived the stack that made them. */
  private weaken(): void {
    this.weakeningQueued = false;
    // The drop itself waits for the next call, where there is a meter to bound it.
    const finalizer = (this.finalizer ??= new FinalizationRegistry((slot) => {
      if (slot.state === "open" && !slot.strong && !slot.weak?.deref()) this.doom(slot);
    }));
    this.forEach((slot) => {
      if (!slot.strong) return;
      slot.weak = new WeakRef(slot.strong);
      finalizer.register(slot.strong, slot);
      slot.strong = undefined;
    });
  }
}
