// Files a module's functions under the names by which a script reaches them.
import { Namespace } from "../../values/namespace.js";
import type { Value } from "../../values/value.js";
import { Refusal } from "../errors.js";
import { staticsForHost, type HasHostMembers, type HostMember } from "../host-members.js";
import type { FunctionEntry } from "../loading/mapping.js";
import { ModuleFunction } from "./module-function.js";

/** A class that has static methods and no constructor. */
class StaticClass extends Namespace implements HasHostMembers {
  readonly hostMembers: HostMember[];

  constructor(name: string, statics: ReadonlyMap<string, ModuleFunction>) {
    super(name, statics, `<class ${name}>`);
    this.hostMembers = staticsForHost("handle", statics);
  }
}

export class Members {
  /** What `module.name` reads. */
  readonly byName = new Map<string, Value>();
  /** The names of the form `Type.member`, each with its role. */
  private readonly qualified = new Set<string>();
  private readonly statics = new Map<string, Map<string, ModuleFunction>>();

  add(name: string, value: Value): void {
    if (this.byName.has(name)) throw new Refusal(`it has two functions or properties named '${name}'`);
    this.byName.set(name, value);
  }

  addFunction({ name, kind }: FunctionEntry, made: ModuleFunction): void {
    const { receiver } = made;
    const dot = name.indexOf(".");
    if (kind === "static" && dot > 0) {
      this.reserve(kind, name);
      const owner = name.slice(0, dot);
      this.statics.set(owner, (this.statics.get(owner) ?? new Map()).set(name.slice(dot + 1), made));
    } else if (receiver && name.startsWith(`${receiver.name}.`)) {
      const member = name.slice(receiver.name.length + 1);
      this.reserve(kind === "setter" ? kind : "method", name);
      (kind === "setter" ? receiver.setters : receiver.methods).set(member, made);
      if (kind === "getter") receiver.getters.set(member, made);
    } else {
      this.add(name, made);
      if (receiver && !this.qualified.has(`method ${receiver.name}.${name}`))
        receiver.methods.set(name, made);
    }
  }

  /** For when every function has been added, since a constructor may come after its class's static methods. */
  addClasses(): void {
    for (const [name, statics] of this.statics) {
      const constructor = this.byName.get(name);
      if (constructor instanceof ModuleFunction) constructor.statics = statics;
      else this.add(name, new StaticClass(name, statics));
    }
  }

  private reserve(role: string, name: string): void {
    if (this.qualified.has(`${role} ${name}`)) throw new Refusal(`it has two functions named '${name}'`);
    this.qualified.add(`${role} ${name}`);
  }
}
