// What the resolver finds out about a file's variables.
import type {
  Expression,
  Extern,
  FunctionLiteral,
  Import,
  Mutability,
  StructDeclaration,
} from "../../syntax/tree.js";

/** A function, or the top level. */
export interface Frame {
  readonly literal?: FunctionLiteral;
  readonly parent?: Frame;
  /** The names that it assigns without declaring. */
  readonly assigned: ReadonlySet<string>;
  /** What its `return`s give. Undefined stands for a value that is not written there. */
  readonly results: (Expression | undefined)[];
  readonly isTest: boolean;
}

export interface Scope {
  /** A "frame" holds what a function assigns without declaring. A "try" leaves its names to the block around it. */
  readonly kind: "frame" | "branch" | "try" | "block";
  readonly frame: Frame;
  readonly parent: Scope | undefined;
  /** Many blocks have no variables, so these two are made at the first. */
  names: Map<string, Binding> | undefined;
  declared: Set<string> | undefined;
}

/** Where a variable gets a value from. */
export type Origin =
  | { readonly kind: "value" | "function"; readonly value: Expression }
  | { readonly kind: "export"; readonly request: Import }
  | { readonly kind: "module"; readonly request: Import }
  | { readonly kind: "self" | "field"; readonly struct: StructDeclaration }
  | { readonly kind: "extern"; readonly node: Extern }
  | { readonly kind: "parameter" | "item" | "key" | "unknown" };

export interface Write {
  readonly at: number;
  readonly origin: Origin;
  readonly frame: Frame;
}

export interface Binding {
  /** Its place among the file's bindings. */
  readonly index: number;
  readonly name: string;
  readonly frame: Frame;
  readonly isGlobal: boolean;
  /** Its keyword, if `let`, `mut` or `const` made it. */
  declared: Mutability | undefined;
  /** Whether an operator assigns it, as in `x += 1`, which is not among its writes. */
  isUpdated: boolean;
  /** The first is its definition. There is none for a name that nothing explains. */
  readonly writes: Write[];
  readonly mentions: Mention[];
}

/** A name in the text that stands for a variable or a builtin. */
export interface Mention {
  readonly name: string;
  readonly at: number;
  /** "update" is `x += 1`, and "change" is an assignment to an item or field of the variable. */
  readonly role: "declare" | "assign" | "update" | "change" | "read";
  /** Undefined for a builtin. */
  readonly binding: Binding | undefined;
  readonly frame: Frame;
  readonly scope: Scope;
  /** Within a function, a mention with a lower number is reached sooner, loops aside. */
  readonly order: number;
  readonly isInLoop: boolean;
  readonly isCalled: boolean;
  /** It is read where nothing can have given it a value yet. */
  readonly isEarly: boolean;
}

/** Until such a variable is assigned, a call of it is a call of the builtin that has its name. */
export function mayMeanBuiltin(
  { name, declared, writes, mentions }: Binding,
  builtins: ReadonlyMap<string, unknown>,
): boolean {
  return (
    !declared &&
    writes[0]?.origin.kind === "value" &&
    builtins.has(name) &&
    mentions.some(({ isCalled }) => isCalled)
  );
}

export interface Names {
  readonly mentions: readonly Mention[];
  readonly bindings: readonly Binding[];
  readonly globals: ReadonlyMap<string, Binding>;
  readonly frames: ReadonlyMap<FunctionLiteral, Frame>;
  /** Declarations of a name that their block has declared already. */
  readonly duplicates: readonly Mention[];
  mentionAt(offset: number): Mention | undefined;
  /** The variables in sight of a mention, nearest first. */
  inSightOf(mention: Mention): Binding[];
}
