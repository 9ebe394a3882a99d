import { share } from "../values/container.js";
import type { Value } from "../values/value.js";
import type { Vm } from "../values/vm.js";
import type { Home } from "./calling/channel.js";
import { Members } from "./calling/members.js";
import { ModuleFunction } from "./calling/module-function.js";
import { isReservedType } from "./calling/parameters.js";
import { PlainFunction, plainSignature } from "./calling/plain-exports.js";
import { describeModule } from "./describe.js";
import { loadError, Raised, Refusal, Unsendable } from "./errors.js";
import { Instance, type Blueprint } from "./instance.js";
import { ObjectType } from "./lifetimes/module-object.js";
import type { CheckedBinary } from "./loading/checked-binary.js";
import { numericExports } from "./loading/contract.js";
import { readingMapping, type Mapping } from "./loading/mapping.js";
import { importName, type ModuleInfo, type ModuleOptions } from "./options.js";

/** What a fresh instance costs, so that a script cannot make them without end for little fuel. */
const RESTART_FUEL = 200;
const TYPE_ROLES = ["display", "drop"] as const;

function namesOf({ functions, types }: Mapping): string {
  return JSON.stringify([functions, types].map((entries) => entries.map(({ name }) => name)));
}

function plainMapping({ label, outline }: CheckedBinary): Mapping {
  const functions = numericExports(outline).map(([name, type], fn) => ({
    name,
    fn,
    signature: plainSignature(type),
  }));
  return { abi: 0, name: importName(label), functions, types: [], properties: [] };
}

/** A compiled module, bound to one runtime. Its functions and types outlive the instances that faults discard. */
export class BoundModule implements Home, Blueprint {
  readonly label: string;
  readonly name: string;
  readonly types: ObjectType[] = [];
  private readonly filed = new Members();
  readonly members: ReadonlyMap<string, Value> = this.filed.byName;
  readonly mapping: Mapping;
  instance: Instance;
  private readonly functions: ModuleFunction[] = [];

  constructor(
    readonly vm: Vm,
    readonly binary: CheckedBinary,
    readonly options: ModuleOptions,
  ) {
    this.label = binary.label;
    this.instance = new Instance(this);
    this.mapping = this.instance.start() ?? plainMapping(binary);
    this.name = this.mapping.name;
    try {
      this.addTypes();
      if (binary.isPlain) this.addPlainFunctions();
      else this.addFunctions();
      this.addProperties();
    } catch (thrown) {
      this.instance.discard();
      throw loadError(this.label, thrown, "getFunctionsMapping");
    }
  }

  /** Replaces a discarded instance, or does what a live one has put off. */
  prepare(): Instance {
    if (this.instance.alive) this.instance.tidy();
    if (!this.instance.alive) this.restart();
    return this.instance;
  }

  describe(): ModuleInfo {
    return describeModule(this.mapping, this.binary, this.types, this.members);
  }

  private restart(): void {
    this.instance.discard();
    this.vm.meter.checkClock();
    this.vm.meter.spend(RESTART_FUEL);
    const instance = new Instance(this);
    const mapping = instance.start();
    if (mapping && namesOf(mapping) !== namesOf(this.mapping)) {
      instance.discard();
      throw loadError(this.label, new Refusal("its mapping changed when it was restarted"));
    }
    // The numbers may be addresses, which can differ from one instance to the next.
    mapping?.functions.forEach(({ fn }, i) => (this.functions[i].fn = fn));
    mapping?.types.forEach((entry, i) => {
      for (const role of TYPE_ROLES) {
        const made = this.types[i][role];
        if (made instanceof ModuleFunction) made.fn = entry[role] ?? 0;
      }
    });
    this.instance = instance;
  }

  private addTypes(): void {
    const names = new Set<string>();
    for (const entry of this.mapping.types) {
      if (isReservedType(entry.name))
        throw new Refusal(`its type '${entry.name}' has a built-in type's name`);
      if (names.has(entry.name)) throw new Refusal(`it has two types named '${entry.name}'`);
      names.add(entry.name);
      const type = new ObjectType(this.vm, this.name, entry.name, this.types.length);
      for (const role of TYPE_ROLES) {
        const fn = entry[role];
        if (fn === undefined) continue;
        const method = { name: `${type.name}.${role}`, fn, signature: "(object: any)" };
        type[role] = new ModuleFunction(this, method, new Map());
      }
      this.types.push(type);
    }
  }

  private addFunctions(): void {
    const types = new Map(this.types.map((type) => [type.name, type]));
    for (const entry of this.mapping.functions) {
      const made = new ModuleFunction(this, entry, types);
      this.functions.push(made);
      this.filed.addFunction(entry, made);
    }
    this.filed.addClasses();
  }

  private addPlainFunctions(): void {
    for (const [name, type] of numericExports(this.binary.outline))
      this.filed.add(name, new PlainFunction(this, name, type));
  }

  private addProperties(): void {
    for (const { name, cell } of this.mapping.properties) {
      try {
        this.filed.add(name, share(readingMapping(() => this.instance.decoder.read(cell))));
      } catch (thrown) {
        if (!(thrown instanceof Raised || thrown instanceof Unsendable)) throw thrown;
        throw new Refusal(`its property '${name}' is an error: ${thrown.message}`);
      }
    }
  }
}
