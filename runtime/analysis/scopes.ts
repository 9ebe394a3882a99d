import { boundNames, type Mutability, type Statement } from "../syntax/tree.js";
import { Routine, Variable, type Label, type Surroundings } from "./plan.js";

interface Scope {
  readonly names: Map<string, Variable>;
  readonly declared: Set<string>;
  readonly parent: Scope | undefined;
  readonly routine: Routine;
  /** The innermost loop of this function around the scope. */
  readonly loop: Label | undefined;
  readonly kind: BlockKind | "function";
}

/** Declarations made in a "try" block stay visible after it, as in Kujo. */
export type BlockKind = "branch" | "try" | "plain" | Label;

/** The names that a statement binds for the whole file when it stands at the top level. */
export function fileBindings(statement: Statement, nested = false): [string, Mutability][] {
  const mutable = (names: readonly string[]): [string, Mutability][] => names.map((name) => [name, "mut"]);
  const within = (body: Statement[]): [string, Mutability][] =>
    body.flatMap((inner) => fileBindings(inner, true));
  switch (statement.kind) {
    case "declare":
      return nested ? [] : boundNames(statement.pattern).map(({ name }) => [name, statement.mutability]);
    case "destructure":
      return mutable(boundNames(statement.pattern).map(({ name }) => name));
    case "assign":
      return statement.target.kind === "name" && !statement.operator ? mutable([statement.target.name]) : [];
    case "function-declaration":
      return mutable([statement.value.name]);
    case "extern":
      return [[statement.name, "const"]];
    case "import":
      return mutable(statement.names?.map(({ name }) => name) ?? []);
    case "export":
      return fileBindings(statement.statement, nested);
    case "while":
    case "for":
      return within(statement.body);
    case "try":
      return within([...statement.body, ...statement.handler]);
    case "match":
      return within(statement.cases.flatMap(({ body }) => body));
    case "if": {
      const inner = [...statement.branches.flatMap(({ body }) => body), ...statement.otherwise];
      return within(inner.filter(({ kind }) => kind === "function-declaration"));
    }
    default:
      return [];
  }
}

/** Knows which variable each name means at the point that the lowering has reached. */
export class Scopes {
  readonly top = new Routine(undefined, "waiting");
  readonly globals = new Map<string, Variable>();
  /** The globals that this file or an earlier run binds, as opposed to names that nothing explains. */
  private readonly bound = new Set<string>();
  private readonly assignedIn = new Map<Routine, { names: ReadonlySet<string>; scope: Scope }>();
  private scope = this.open(this.top, "function", undefined);
  private readonly fileScope = this.scope;
  /** The variables that surely have a value here, in the order that they got it. */
  private readonly trail: Variable[] = [];
  private readonly surelySet = new Set<Variable>();

  constructor(
    body: readonly Statement[],
    private readonly surroundings: Surroundings,
  ) {
    for (const statement of body) {
      for (const [name, mutability] of fileBindings(statement)) {
        if (!this.bound.has(name)) this.bindGlobal(name).mutability = mutability;
      }
    }
  }

  get routine(): Routine {
    return this.scope.routine;
  }

  get loop(): Label {
    return this.scope.loop as Label;
  }

  get atFileLevel(): boolean {
    return this.scope === this.fileScope;
  }

  private open(routine: Routine, kind: Scope["kind"], parent: Scope | undefined): Scope {
    const loop = typeof kind === "object" ? kind : kind === "function" ? undefined : parent?.loop;
    return { names: new Map(), declared: new Set(), parent, routine, loop, kind };
  }

  /** Runs `lower` in a new scope. What it assigns is not sure to be set afterwards; that is returned. */
  inBlock(kind: BlockKind, lower: () => void): Variable[] {
    return this.inScope(this.open(this.routine, kind, this.scope), lower);
  }

  inFunction(routine: Routine, assigned: ReadonlySet<string>, lower: () => void): void {
    // Names that are assigned without a declaration go in a scope of their own, around the function's.
    const scope = this.open(routine, "function", this.scope);
    this.assignedIn.set(routine, { names: assigned, scope });
    this.inScope(this.open(routine, "plain", scope), lower);
  }

  private inScope(inner: Scope, lower: () => void): Variable[] {
    const outer = this.scope;
    const mark = this.trail.length;
    this.scope = inner;
    lower();
    this.scope = outer;
    if (inner.kind === "try") {
      for (const [name, variable] of inner.names) {
        const hides = outer.names.has(name)
          ? outer.declared.has(name)
          : !!this.visible(name) || this.isBound(name);
        if (!hides) outer.names.set(name, variable);
      }
    }
    const set = this.trail.splice(mark);
    for (const variable of set) this.surelySet.delete(variable);
    return set;
  }

  markSet(variable: Variable): void {
    if (this.surelySet.has(variable) || variable.shadowed) return;
    this.surelySet.add(variable);
    this.trail.push(variable);
  }

  isSet(variable: Variable): boolean {
    return variable.scope === "temporary" || this.surelySet.has(variable);
  }

  create(name: string, scope: Variable["scope"], owner = this.routine): Variable {
    return new Variable(name, scope, owner);
  }

  private addLocal(name: string, scope: Scope): Variable {
    const variable = this.create(name, "local", scope.routine);
    scope.names.set(name, variable);
    scope.loop?.locals.push(variable);
    return variable;
  }

  private global(name: string): Variable {
    let variable = this.globals.get(name);
    if (!variable) {
      this.globals.set(name, (variable = this.create(name, "global", this.top)));
      // Functions of earlier runs may use it.
      variable.captured = this.surroundings.globals.has(name);
      variable.mutability = this.surroundings.globals.get(name) ?? "mut";
    }
    return variable;
  }

  bindGlobal(name: string): Variable {
    this.bound.add(name);
    return this.global(name);
  }

  isBound(name: string): boolean {
    return this.bound.has(name) || this.surroundings.globals.get(name) !== undefined;
  }

  isDeclaredHere(name: string): boolean {
    return this.scope.declared.has(name);
  }

  declare(name: string, mutability: Mutability): Variable {
    this.scope.declared.add(name);
    if (this.atFileLevel) this.scope.names.delete(name);
    const variable = this.atFileLevel ? this.bindGlobal(name) : this.addLocal(name, this.scope);
    variable.mutability = mutability;
    return variable;
  }

  /** The nearest variable of that name other than a global. */
  visible(name: string): Variable | undefined {
    for (let scope: Scope | undefined = this.scope; scope; scope = scope.parent) {
      const variable = scope.names.get(name);
      if (variable) return variable;
    }
    return undefined;
  }

  /** Notes that the current function uses the variable. */
  use(variable: Variable): Variable {
    for (let user = this.routine; user !== variable.owner; user = user.parent as Routine) {
      variable.captured = true;
      if (variable.scope !== "global") user.captures.add(variable);
    }
    if (variable.shadowed) this.use(variable.shadowed);
    return variable;
  }

  /** What reading the name means: undefined if it is a builtin that the program has not taken over. */
  forReading(name: string): Variable | undefined {
    const visible = this.visible(name);
    if (visible) return this.use(visible);
    for (let routine = this.routine; routine.parent; routine = routine.parent) {
      if (this.assignedIn.get(routine)?.names.has(name)) return this.use(this.implicit(name, routine, true));
    }
    const isBuiltin = !this.isBound(name) && this.surroundings.builtin(name) !== undefined;
    return isBuiltin ? undefined : this.use(this.global(name));
  }

  /** What `name := value` assigns. With `ownOnly`, a function never reaches out of itself. */
  forAssigning(name: string, ownOnly = false): Variable {
    const visible = this.visible(name);
    if (visible && !(ownOnly && visible.owner !== this.routine)) return this.use(visible);
    if (this.routine !== this.top) return this.use(this.implicit(name, this.routine, !ownOnly));
    let branch: Scope | undefined = this.scope;
    while (branch && branch.kind !== "branch") branch = branch.parent;
    const known = this.globals.has(name) || this.isBound(name);
    return branch && !known ? this.addLocal(name, branch) : this.bindGlobal(name);
  }

  private implicit(name: string, routine: Routine, defersToGlobal: boolean): Variable {
    const { scope } = this.assignedIn.get(routine) as { scope: Scope };
    const global = defersToGlobal && this.isBound(name) ? this.global(name) : undefined;
    if (global && this.isSet(global)) return global;
    const variable = this.addLocal(name, scope);
    variable.shadowed = global;
    return variable;
  }
}
