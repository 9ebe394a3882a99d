import { checkArgumentCount, wrongArgumentType } from "../../values/arguments.js";
import type { Callable } from "../../values/callable.js";
import { NativeFunction } from "../../values/native.js";
import { Opaque } from "../../values/opaque.js";
import type { Value } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import { ModuleError, Unsendable } from "../errors.js";
import { withHostNames, type HasHostMembers, type HostMember } from "../host-members.js";
import type { Loan } from "./loan.js";

const OBJECT_BYTES = 128;

/** The `close` of every type that has none of its own. */
class Close extends NativeFunction {
  constructor(type: ObjectType) {
    super({
      name: `${type.moduleName}.${type.name}.close`,
      signature: "(object: any) -> null",
      doc: "Drops the object now. Closing it again does nothing.",
    });
  }

  invoke(_vm: Vm, args: Value[]): Value {
    checkArgumentCount(this.name, this.signature, args.length);
    const [object] = args;
    if (!(object instanceof ModuleObject)) wrongArgumentType(this.name, this.signature.parameters[0], object);
    object.slot.keeper?.close(object.slot);
    return null;
  }
}

/** An entry of the mapping's `types`. */
export class ObjectType {
  readonly methods = new Map<string, Callable>();
  readonly getters = new Map<string, Callable>();
  readonly setters = new Map<string, Callable>();
  display: Callable | undefined;
  drop: Callable | undefined;
  private forHost: HostMember[] | undefined = undefined;

  constructor(
    readonly vm: Vm,
    readonly moduleName: string,
    readonly name: string,
    readonly index: number,
  ) {
    this.methods.set("close", new Close(this));
  }

  get hostMembers(): HostMember[] {
    if (this.forHost) return this.forHost;
    const getters = new Set(this.getters.values());
    return (this.forHost = withHostNames("handle", this.methods).map(([name, body]) => [
      name,
      getters.has(body) ? "getter" : "method",
      body,
    ]));
  }
}

/** Whoever drops an object when its time comes. */
export interface Keeper {
  close(slot: Slot): void;
  doom(slot: Slot): void;
}

/** The host's record of an object. It outlasts the script's reference, until the object is dropped. */
export class Slot {
  state: "open" | "dropping" | "closed" | "gone" = "open";
  loans = 0;
  /** The last collection that found it reachable. */
  seenIn = 0;
  /** A WeakRef pins its target until the stack unwinds, so an object is held strongly until then. */
  strong: ModuleObject | undefined;
  weak: WeakRef<ModuleObject> | undefined;

  constructor(
    /** Undefined once it has been dropped, or its instance discarded. */
    public keeper: Keeper | undefined,
    readonly type: ObjectType,
    readonly ptr: number,
  ) {}
}

/** A script's reference to something that a module owns. */
export class ModuleObject extends Opaque implements Loan, HasHostMembers {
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

  get hostMembers(): HostMember[] {
    return this.type.hostMembers;
  }

  get value(): Value {
    return this;
  }

  /** Returns the module's pointer, which stays good until the loan ends even if the script closes the object. */
  lend(loans: Loan[]): number {
    const { slot } = this;
    if (slot.state === "gone") {
      throw new Unsendable(`the ${this.typeName} is gone: a fault discarded the instance that owned it`);
    }
    if (slot.state === "closed") throw new Unsendable(`the ${this.typeName} is closed`);
    // An object that is being dropped is lent for that call alone.
    if (slot.state === "dropping") slot.state = "closed";
    slot.loans++;
    loans.push(this);
    return slot.ptr;
  }

  endLoan(): void {
    const { slot } = this;
    if (--slot.loans === 0 && slot.state === "closed") slot.keeper?.doom(slot);
  }

  override display(): string {
    const { slot, type } = this;
    if (slot.state !== "open") return `<${type.name} (${slot.state})>`;
    if (!type.display) return super.display();
    const text = type.display.invoke(type.vm, [this]);
    if (typeof text === "string") return text;
    const message = `${type.display.name}: the module returned something other than a string`;
    throw new ModuleError("MODULE_FAULT", message, type.moduleName, `${type.name}.display`);
  }

  override property(name: string): Value | undefined {
    return this.type.getters.get(name)?.invoke(this.type.vm, [this]);
  }

  override setProperty(name: string, given: Value): boolean {
    const setter = this.type.setters.get(name);
    setter?.invoke(this.type.vm, [this, given]);
    return setter !== undefined;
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
