// Which variable each name means, at the point that the lowering has reached.
import type { Mutability, StructDeclaration } from "../../syntax/tree.js";
import { Op, Step, type CellName, type Surroundings, type Variable } from "../plan.js";
import { Builder, NO_ARGUMENTS, type Gap, type Label } from "./builder.js";

/** What a name stands for. */
export class Binding {
  /** The global that takes a function's assignments to this name, if that global has a value by then. */
  shadowed: Binding | undefined = undefined;
  /** A local's variable, which holds its cell if it has one. A global has one if only the top level uses it. */
  variable: Variable | undefined = undefined;
  isInCell = true;
  /** Whether a closure has a copy of its value, which must then stay true, and whether a loop changes it. */
  isCopied = false;
  changesInLoop = false;

  /** A global has no owner. */
  constructor(
    readonly name: string,
    public mutability: Mutability,
    readonly owner?: Scopes,
  ) {}
}

/** What one attempt at lowering finds out that it had to know from the start, and so the next attempt does. */
export class Findings {
  /** The locals that an inner function uses, as their function's offset and their name. */
  readonly captured = new Set<string>();
  /** The globals that functions use, and those that the top level uses in a loop. */
  readonly usedByFunctions = new Set<string>();
  readonly usedInLoops = new Set<string>();
  /** The names that the top level took for a branch's own. */
  readonly branchLocals = new Set<string>();
}

/** The globals, as one function or the top level sees them. */
export class FileNames {
  readonly globals = new Map<string, Binding>();
  /** Whether the top level has bound a global that `bound` did not foresee, or with another mutability. */
  hasSurprises = false;

  /** `bound` has the globals that this file binds, as opposed to names that nothing explains. */
  constructor(
    readonly surroundings: Surroundings,
    readonly bound: Map<string, Mutability>,
    readonly findings: Findings,
    /** The structs that the file declares once, at its top level. */
    readonly structs: ReadonlyMap<string, StructDeclaration>,
    /** The globals that the top level keeps in slots. */
    readonly slotted: ReadonlySet<string> = new Set(),
  ) {}

  global(name: string): Binding {
    let binding = this.globals.get(name);
    if (!binding) {
      binding = new Binding(name, this.bound.get(name) ?? this.surroundings.globals.get(name) ?? "mut");
      this.globals.set(name, binding);
    }
    return binding;
  }

  isBound(name: string): boolean {
    return this.bound.has(name) || this.surroundings.globals.get(name) !== undefined;
  }
}

export interface Loop {
  readonly again: Label;
  readonly done: Label;
  /** Where each turn makes its own cells. */
  readonly cells: Gap;
}

/** Declarations made in a "try" block stay visible after it, as in Kujo. */
export type BlockKind = "branch" | "try" | "plain" | Loop;

interface Block {
  readonly names: Map<string, Binding>;
  readonly declared: Set<string>;
  readonly parent: Block | undefined;
  /** The innermost loop of this function around the block. */
  readonly loop: Loop | undefined;
  readonly kind: BlockKind;
}

function open(kind: BlockKind, parent: Block | undefined): Block {
  return {
    names: new Map(),
    declared: new Set(),
    parent,
    loop: typeof kind === "object" ? kind : parent?.loop,
    kind,
  };
}

/** The names of one function, or of the top level, which has no `assigned`. */
export class Scopes {
  readonly builder = new Builder();
  /** Where the function makes its cells, and takes those of its closure. */
  readonly entry = this.builder.gap();
  /** The variables of enclosing functions that it uses, each with its own variable for the cell. */
  readonly captures = new Map<Binding, Variable>();
  /** Names that are assigned without a declaration go in a block of their own, around the function's. */
  private readonly outermost = open("plain", undefined);
  private block: Block;
  /** The variables that surely have a value here, in the order that they got it. */
  private readonly trail: Binding[] = [];
  private readonly surelySet = new Set<Binding>();
  private readonly cellNames = new Map<Binding, CellName>();

  constructor(
    readonly file: FileNames,
    private readonly at: number,
    private readonly assigned?: ReadonlySet<string>,
    private readonly outer?: Scopes,
  ) {
    this.block = assigned ? open("plain", this.outermost) : this.outermost;
  }

  get loop(): Loop {
    return this.block.loop as Loop;
  }

  /** How many functions are around this one. */
  get depth(): number {
    return this.outer ? this.outer.depth + 1 : 0;
  }

  private get isTop(): boolean {
    return this.assigned === undefined;
  }

  /** Whether a function written here sees just what a hoisted one does. */
  get seesOnlyFile(): boolean {
    const { block, outermost } = this;
    return this.isTop && block === outermost && block.names.size === 0 && !this.file.hasSurprises;
  }

  /** Runs `lower` in a new block. What it assigns is not sure to be set afterwards; that is returned. */
  inBlock(kind: BlockKind, lower: () => void): Binding[] {
    const outer = this.block;
    const inner = (this.block = open(kind, outer));
    const mark = this.trail.length;
    lower();
    this.block = outer;
    if (kind === "try") {
      for (const [name, binding] of inner.names) {
        const hides = outer.names.has(name)
          ? outer.declared.has(name)
          : !!this.visible(name) || this.file.isBound(name);
        if (!hides) outer.names.set(name, binding);
      }
    }
    const set = this.trail.splice(mark);
    for (const binding of set) this.surelySet.delete(binding);
    return set;
  }

  markSet(binding: Binding): void {
    if (this.surelySet.has(binding)) return;
    this.surelySet.add(binding);
    this.trail.push(binding);
  }

  isSet(binding: Binding): boolean {
    return this.surelySet.has(binding);
  }

  isDeclaredHere(name: string): boolean {
    return this.block.declared.has(name);
  }

  /** A parameter's `argument` is its variable, unless it needs a cell. */
  declare(name: string, mutability: Mutability, argument?: Variable): Binding {
    this.block.declared.add(name);
    const atFileLevel = this.isTop && this.block === this.outermost;
    if (atFileLevel) this.block.names.delete(name);
    const binding = atFileLevel
      ? this.bindGlobal(name)
      : this.addLocal(name, this.block, undefined, argument);
    if (atFileLevel && binding.mutability !== mutability) this.file.hasSurprises = true;
    binding.mutability = mutability;
    return binding;
  }

  declareCell(name: string): Binding {
    const binding = this.addLocal(name, this.block, undefined, undefined, true);
    binding.mutability = "let";
    return binding;
  }

  /** This function's variable of that name, if its value can stand for it: for now, or else for good. */
  forCopying(name: string, forGood: boolean): Binding | undefined {
    const binding = this.visible(name);
    if (binding?.owner !== this || binding.isInCell || !this.isSet(binding)) return undefined;
    if (forGood && binding.changesInLoop) return undefined;
    binding.isCopied ||= forGood;
    return binding;
  }

  /** A variable that changes after it was copied needs its cell after all. */
  noteChange(binding: Binding): Binding {
    binding.changesInLoop ||= !!this.block.loop;
    if (binding.isCopied) this.file.findings.captured.add(`${binding.owner?.at} ${binding.name}`);
    return binding;
  }

  bindGlobal(name: string): Binding {
    const binding = this.use(this.file.global(name));
    if (this.file.bound.has(name)) return binding;
    this.file.bound.set(name, binding.mutability);
    this.file.hasSurprises = true;
    return binding;
  }

  /** What reading the name means: undefined if it is a builtin that the program has not taken over. */
  forReading(name: string): Binding | undefined {
    const local = this.visible(name) ?? this.assignedLater(name);
    if (local) return this.use(local);
    const isBuiltin = !this.file.isBound(name) && this.file.surroundings.builtin(name) !== undefined;
    return isBuiltin ? undefined : this.use(this.file.global(name));
  }

  /** What `name := value` assigns. With `ownOnly`, a function never reaches out of itself. */
  forAssigning(name: string, ownOnly = false): Binding {
    const visible = this.visible(name);
    if (visible && !(ownOnly && visible.owner !== this)) return this.use(visible);
    if (!this.isTop) return this.use(this.implicit(name, !ownOnly));
    let branch: Block | undefined = this.block;
    while (branch && branch.kind !== "branch") branch = branch.parent;
    const { globals, findings } = this.file;
    if (!branch || globals.has(name) || findings.usedByFunctions.has(name) || this.file.isBound(name))
      return this.bindGlobal(name);
    findings.branchLocals.add(name);
    return this.addLocal(name, branch);
  }

  /** How this function's steps refer to the binding's cell. */
  cellOf(binding: Binding): CellName {
    const { name, shadowed, owner } = binding;
    const { mutability } = shadowed ?? binding;
    const isGlobal = !owner || !!shadowed;
    let cell = this.cellNames.get(binding);
    if (cell?.mutability !== mutability || cell.isGlobal !== isGlobal) {
      cell = { name, local: owner && this.cellVariable(binding), isGlobal, mutability };
      this.cellNames.set(binding, cell);
    }
    return cell;
  }

  cellVariable(binding: Binding): Variable {
    if (binding.owner === this) return binding.variable as Variable;
    let variable = this.captures.get(binding);
    if (!variable) {
      const capture = new Step(Op.Capture, NO_ARGUMENTS, this.at);
      capture.index = this.captures.size;
      capture.result = variable = this.builder.variable(binding.name);
      this.entry.push(capture);
      this.captures.set(binding, variable);
    }
    return variable;
  }

  /** The nearest variable of that name other than a global. */
  private visible(name: string): Binding | undefined {
    for (let block: Block | undefined = this.block; block; block = block.parent) {
      const binding = block.names.get(name);
      if (binding) return binding;
    }
    return this.outer?.visible(name);
  }

  private assignedLater(name: string): Binding | undefined {
    return this.assigned?.has(name) ? this.implicit(name, true) : this.outer?.assignedLater(name);
  }

  private implicit(name: string, defersToGlobal: boolean): Binding {
    const global = defersToGlobal && this.file.isBound(name) ? this.file.global(name) : undefined;
    return global && this.isSetAround(global) ? global : this.addLocal(name, this.outermost, global);
  }

  private isSetAround(global: Binding): boolean {
    return this.isSet(global) || !!this.outer?.isSetAround(global);
  }

  private addLocal(
    name: string,
    block: Block,
    shadowed?: Binding,
    argument?: Variable,
    isInCell = !!shadowed,
  ): Binding {
    const binding = new Binding(name, "mut", this);
    binding.shadowed = shadowed;
    binding.isInCell = isInCell || this.file.findings.captured.has(`${this.at} ${name}`);
    binding.variable = argument && !binding.isInCell ? argument : this.builder.variable(name);
    if (binding.isInCell) {
      const making = new Step(Op.NewCell, NO_ARGUMENTS, this.at);
      making.result = binding.variable;
      (block.loop?.cells ?? this.entry).push(making);
    }
    block.names.set(name, binding);
    return binding;
  }

  /** Notes that this function uses the binding. */
  private use(binding: Binding): Binding {
    const { name, owner, shadowed } = binding;
    const { findings, slotted } = this.file;
    if (owner && owner !== this && !binding.isInCell) findings.captured.add(`${owner.at} ${name}`);
    if (shadowed || (!owner && !this.isTop)) findings.usedByFunctions.add(name);
    if (owner || !this.isTop) return binding;
    if (this.block.loop) findings.usedInLoops.add(name);
    if (binding.isInCell && slotted.has(name)) {
      binding.variable = this.builder.variable(name);
      binding.variable.isPublished = this.file.surroundings.showsGlobals;
      binding.isInCell = false;
    }
    return binding;
  }
}
