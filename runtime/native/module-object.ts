import type { Callable } from "../values/callable.js";
import { checkArgumentCount, wrongArgumentType } from "../values/arguments.js";
import { NativeFunction } from "../values/native.js";
import { Opaque } from "../values/opaque.js";
import type { Value } from "../values/value.js";
import type { Vm } from "../values/vm.js";
import { ModuleError, Unsendable } from "./errors.js";
import type { Instance, Loan } from "./instance.js";
import type { LoadedModule } from "./loaded-module.js";
import type { TypeEntry } from "./mapping.js";
import { ModuleFunction } from "./module-function.js";
import type { Slot } from "./objects.js";

const OBJECT_BYTES = 128;

/** The `close` of every type that has none of its own. */
class Close extends NativeFunction {
  constructor(private readonly type: ObjectType) {
    super({
      name: `${type.module.name}.${type.name}.close`,
      signature: "(object: any) -> null",
      doc: "Drops the object now. Closing it again does nothing.",
    });
  }

  invoke(_vm: Vm, args: Value[]): Value {
    checkArgumentCount(this.name, this.signature, args.length);
    const [object] = args;
    if (!(object instanceof ModuleObject)) wrongArgumentType(this.name, this.signature.parameters[0], object);
    object.slot.objects?.close(object.slot);
    return null;
  }
}

/** An entry of the mapping's `types`. */
export class ObjectType {
  readonly name: string;
  readonly methods = new Map<string, Callable>();
  readonly display: ModuleFunction | undefined;
  readonly drop: ModuleFunction | undefined;

  constructor(
    readonly module: LoadedModule,
    readonly index: number,
    entry: TypeEntry,
  ) {
    this.name = entry.name;
    this.methods.set("close", new Close(this));
    this.display = this.functionFor("display", entry.display);
    this.drop = this.functionFor("drop", entry.drop);
  }

  /** Takes the function numbers of a new instance. */
  renumber({ display = 0, drop = 0 }: TypeEntry): void {
    if (this.display) this.display.fn = display;
    if (this.drop) this.drop.fn = drop;
  }

  private functionFor(role: string, fn: number | undefined): ModuleFunction | undefined {
    if (fn === undefined) return undefined;
    const entry = { name: `${this.name}.${role}`, fn, signature: "(object: any)", doc: undefined };
    return new ModuleFunction(this.module, entry, new Map());
  }
}

/** A script's reference to something that a module owns. */
export class ModuleObject extends Opaque implements Loan {
  readonly typeName: string;
  readonly type: ObjectType;

  constructor(readonly slot: Slot) {
    super();
    this.type = slot.type;
    this.typeName = slot.type.name;
  }

  override get isForeign(): boolean {
    return true;
  }

  get value(): Value {
    return this;
  }

  /** Returns the module's pointer, which stays good until the loan ends even if the script closes the object. */
  lend(instance: Instance): number {
    const { slot } = this;
    if (slot.state === "gone") {
      throw new Unsendable(`the ${this.typeName} is gone: a fault discarded the instance that owned it`);
    }
    if (slot.state === "closed") throw new Unsendable(`the ${this.typeName} is closed`);
    // An object that is being dropped is lent for that call alone.
    if (slot.state === "dropping") slot.state = "closed";
    slot.loans++;
    instance.loans.push(this);
    return slot.ptr;
  }

  endLoan(): void {
    const { slot } = this;
    if (--slot.loans === 0 && slot.state === "closed") slot.objects?.doom(slot);
  }

  override display(): string {
    const { slot, type } = this;
    if (slot.state !== "open") return `<${type.name} (${slot.state})>`;
    if (!type.display) return super.display();
    const text = type.display.invoke(type.module.vm, [this]);
    if (typeof text === "string") return text;
    const message = `${type.display.name}: the module returned something other than a string`;
    throw new ModuleError("MODULE_FAULT", message, type.module.name, `${type.name}.display`);
  }

  override method(name: string): Callable | undefined {
    return this.type.methods.get(name);
  }

  override memberNames(): Iterable<string> {
    return this.type.methods.keys();
  }

  override trace(): number {
    return OBJECT_BYTES;
  }
}
