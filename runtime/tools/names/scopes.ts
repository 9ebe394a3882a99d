// The language's rules of scope, as docs/language.md gives them.
import type { Binding, Frame, Scope } from "./bindings.js";

export class Scopes {
  readonly top: Frame = { assigned: new Set(), results: [], isTest: false };
  readonly all: Binding[] = [];
  /** Those that the file binds, and those that it only mentions. */
  readonly globals = new Map<string, Binding>();
  private readonly bound = new Set<string>();
  private readonly file = this.scopeIn(undefined, "frame", this.top);
  current = this.file;

  constructor(private readonly isBuiltin: (name: string) => boolean) {}

  get frame(): Frame {
    return this.current.frame;
  }

  private scopeIn(parent: Scope | undefined, kind: Scope["kind"], frame: Frame): Scope {
    return { kind, frame, parent, names: undefined, declared: undefined };
  }

  within(kind: Scope["kind"], work: () => void, frame = this.frame): void {
    const outer = this.current;
    const inner = (this.current = this.scopeIn(outer, kind, frame));
    work();
    this.current = outer;
    if (kind !== "try") return;
    for (const [name, binding] of inner.names ?? []) {
      const isTaken = outer.names?.has(name)
        ? outer.declared?.has(name)
        : this.bound.has(name) || this.local(name) !== undefined;
      if (!isTaken) (outer.names ??= new Map()).set(name, binding);
    }
  }

  private create(name: string, scope: Scope | undefined): Binding {
    const binding: Binding = {
      index: this.all.length,
      name,
      frame: scope?.frame ?? this.top,
      isGlobal: !scope,
      declared: undefined,
      isUpdated: false,
      writes: [],
      mentions: [],
    };
    (scope ? (scope.names ??= new Map()) : this.globals).set(name, binding);
    this.all.push(binding);
    return binding;
  }

  private global(name: string): Binding {
    return this.globals.get(name) ?? this.create(name, undefined);
  }

  bindGlobal(name: string): Binding {
    this.bound.add(name);
    return this.global(name);
  }

  private nearest(test: (scope: Scope) => boolean): Scope | undefined {
    let scope: Scope | undefined = this.current;
    while (scope && !test(scope)) scope = scope.parent;
    return scope;
  }

  private local(name: string): Binding | undefined {
    let binding: Binding | undefined;
    for (let scope: Scope | undefined = this.current; scope && !binding; scope = scope.parent)
      binding = scope.names?.get(name);
    return binding;
  }

  declare(name: string): Binding {
    (this.current.declared ??= new Set()).add(name);
    if (this.current !== this.file) return this.create(name, this.current);
    this.file.names?.delete(name);
    return this.bindGlobal(name);
  }

  /** Undefined for a builtin. */
  forReading(name: string): Binding | undefined {
    const local = this.local(name);
    if (local) return local;
    if (this.bound.has(name)) return this.global(name);
    const assigning = this.nearest(({ kind, frame }) => kind === "frame" && frame.assigned.has(name));
    if (assigning) return this.create(name, assigning);
    return this.isBuiltin(name) ? undefined : this.global(name);
  }

  /** With `ownOnly`, as for a function's name or an import, a function never reaches out of itself. */
  forAssigning(name: string, ownOnly = false): Binding {
    const local = this.local(name);
    if (local && (!ownOnly || local.frame === this.frame)) return local;
    if (this.frame !== this.top) {
      if (!ownOnly && this.bound.has(name)) return this.global(name);
      return this.create(
        name,
        this.nearest(({ kind }) => kind === "frame"),
      );
    }
    const branch = this.globals.has(name) ? undefined : this.nearest(({ kind }) => kind === "branch");
    return branch ? this.create(name, branch) : this.bindGlobal(name);
  }
}
