import { CELL_BYTES, Tag } from "../../../wasm-abi/layout.js";
import { checkArgumentCount } from "../../values/arguments.js";
import type { Code } from "../../values/callable.js";
import { NativeFunction } from "../../values/native.js";
import type { Value } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import { staticsForHost, type HasHostMembers, type HostMember } from "../host-members.js";
import type { FunctionEntry } from "../loading/mapping.js";
import type { ObjectType } from "../lifetimes/module-object.js";
import type { Channel, Home, Target } from "./channel.js";
import { numericStub } from "./numeric-stub.js";
import { checkSignature, Inlet } from "./parameters.js";
import { textStub } from "./text-stub.js";

/** Calls with up to this many arguments make no array of them. */
const DIRECT_ARGUMENTS = 3;

/** A function whose body is in a module. */
export class ModuleFunction extends NativeFunction implements Target, HasHostMembers {
  fn: number;
  /** The type that it is a method of. */
  readonly receiver: ObjectType | undefined;
  private readonly inlets: Inlet[];
  readonly ownName: string;
  /** The static methods of the class that it constructs. */
  statics: ReadonlyMap<string, ModuleFunction> | undefined = undefined;

  constructor(
    readonly module: Home,
    entry: FunctionEntry,
    types: ReadonlyMap<string, ObjectType>,
  ) {
    super({ name: `${module.name}.${entry.name}`, signature: entry.signature, doc: entry.doc });
    checkSignature(entry.name, this.signatureText, types);
    const { parameters, minArguments, maxArguments } = this.signature;
    this.fn = entry.fn;
    this.ownName = entry.name;
    this.inlets = parameters.map((parameter) => new Inlet(this.name, parameter, types));
    this.receiver = this.inlets[0]?.objectTypes[0];
    if (minArguments !== maxArguments) return;
    const count = (this.arity = maxArguments);
    const code: Code =
      count <= DIRECT_ARGUMENTS
        ? (depth, a, b, c) => this.call(depth, count, a, b, c, undefined)
        : (depth, ...args) => this.call(depth, count, args[0], args[1], args[2], args);
    this.code = numericStub(this, parameters, code) ?? textStub(this, parameters, code) ?? code;
  }

  get hostMembers(): HostMember[] | undefined {
    return this.statics && staticsForHost("function", this.statics);
  }

  override property(name: string): Value | undefined {
    return this.statics?.get(name);
  }

  invoke(vm: Vm, args: Value[]): Value {
    checkArgumentCount(this.name, this.signature, args.length);
    return this.call(vm.depth, args.length, args[0], args[1], args[2], args);
  }

  private call(depth: number, count: number, a: Value, b: Value, c: Value, all: Value[] | undefined): Value {
    const { module, inlets } = this;
    module.vm.depth = depth;
    const instance = module.instance.ready ? module.instance : module.prepare();
    const { scratch, loans } = instance;
    const mark = scratch.top;
    const lent = loans.length;
    let result: Value;
    try {
      const ret = scratch.take((count + 1) * CELL_BYTES);
      const argv = ret + CELL_BYTES;
      if (all !== undefined) this.passAll(instance, argv, all);
      else if (count > 0) {
        inlets[0].pass(instance, argv, a);
        if (count > 1) inlets[1].pass(instance, argv + CELL_BYTES, b);
        if (count > 2) inlets[2].pass(instance, argv + 2 * CELL_BYTES, c);
      }
      instance.memory.set(ret, Tag.NULL, 0, 0, 0);
      instance.run(this.fn, argv, count, ret);
      result = instance.result(ret);
    } catch (thrown) {
      throw instance.leaveWith(thrown, this.ownName, mark, lent);
    }
    instance.leave(mark, lent);
    return result;
  }

  private passAll(instance: Channel, argv: number, args: Value[]): void {
    const { inlets } = this;
    for (let i = 0; i < args.length; i++) {
      inlets[Math.min(i, inlets.length - 1)].pass(instance, argv + i * CELL_BYTES, args[i]);
    }
  }
}
