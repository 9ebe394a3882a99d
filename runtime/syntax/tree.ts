import type { Source } from "./source.js";

/** `at` is the offset in the source that an error about the node points to. */
interface Node<Kind> {
  readonly kind: Kind;
  readonly at: number;
}

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%";
export type ComparisonOperator = "==" | "!=" | "<" | "<=" | ">" | ">=";
export type BinaryOperator = ArithmeticOperator | ComparisonOperator | "&&" | "||" | "??" | "|>";

export type Name = Node<"name"> & { name: string };
export type Literal =
  (Node<"literal"> & { value: null | boolean | string | bigint }) | (Node<"float"> & { value: number });
export type Spread = Node<"spread"> & { value: Expression };
export type Binary = Node<"binary"> & { operator: BinaryOperator; left: Expression; right: Expression };
export type Call = Node<"call"> & { callee: Expression; args: Expression[] };
export type Member = Node<"member"> & { object: Expression; name: string; optional: boolean };
export type Index = Node<"index"> & { object: Expression; key: Expression };

export interface FunctionLiteral extends Node<"function"> {
  name: string;
  parameters: Name[];
  body: Statement[];
  mode: "plain" | "async" | "generator";
  /** The names that its own statements assign without declaring. */
  assigned: ReadonlySet<string>;
  /** An offset past its last token. */
  end: number;
}

export type Expression =
  | Name
  | Literal
  | Binary
  | Call
  | Member
  | Index
  | FunctionLiteral
  | (Node<"template"> & { parts: Expression[] })
  | (Node<"array"> & { items: (Expression | Spread)[] })
  | (Node<"dict"> & { entries: ({ kind: "entry"; key: Expression; value: Expression } | Spread)[] })
  | (Node<"struct"> & { name: string; fields: { name: string; value: Expression }[] })
  | (Node<"variant"> & { tag: string; payload: Expression[] })
  | (Node<"unary"> & { operator: "-" | "!"; operand: Expression })
  | (Node<"await" | "yield" | "propagate" | "throw"> & { value: Expression })
  | (Node<"spawn"> & { task: FunctionLiteral });

/** What `let` and `for` bind. */
export type Pattern =
  | Name
  | Node<"ignore">
  | (Node<"array-pattern"> & { items: Pattern[]; rest?: Name })
  | (Node<"dict-pattern"> & { keys: Name[]; rest?: Name });

/** What a `case` tests. A `tag` without a payload also matches the string that spells it. */
export type CasePattern =
  Name | Node<"ignore"> | Literal | (Node<"tag"> & { tag: string; payload?: CasePattern[] });

export interface MatchCase {
  pattern: CasePattern;
  guard?: Expression;
  body: Statement[];
}

export type Mutability = "let" | "mut" | "const";
export type Import = Node<"import"> & { module: string; names?: Name[]; alias?: string };
export type Extern = Node<"extern"> & { name: string; isFunction: boolean };
export type Assignment = Node<"assign"> & {
  target: Name | Member | Index;
  operator?: ArithmeticOperator;
  value: Expression;
};
export type StructDeclaration = Node<"struct-declaration"> & {
  name: string;
  fields: { name: string; initial?: FunctionLiteral; at: number }[];
  methods: FunctionLiteral[];
};

export type Statement =
  | Import
  | Extern
  | Assignment
  | StructDeclaration
  | (Node<"declare"> & { mutability: Mutability; pattern: Pattern; value: Expression })
  | (Node<"destructure"> & { pattern: Pattern; value: Expression })
  | (Node<"function-declaration"> & { value: FunctionLiteral })
  | (Node<"enum"> & { name: string })
  | (Node<"export"> & { statement: Statement })
  | (Node<"expression"> & { value: Expression })
  | (Node<"return"> & { value?: Expression })
  | Node<"break" | "continue">
  | (Node<"if"> & { branches: { condition: Expression; body: Statement[] }[]; otherwise: Statement[] })
  | (Node<"while"> & { condition?: Expression; body: Statement[] })
  | (Node<"for"> & { pattern: Pattern; source: Expression; body: Statement[] })
  | (Node<"match"> & { subject: Expression; cases: MatchCase[] })
  | (Node<"try"> & { body: Statement[]; error?: Name; handler: Statement[] })
  | (Node<"test" | "test_setup" | "test_teardown"> & { block: FunctionLiteral })
  | (Node<"test_group"> & { name: string; body: Statement[] });

export interface Tree {
  readonly source: Source;
  readonly body: Statement[];
  readonly imports: readonly Import[];
  readonly externs: readonly Extern[];
  /** One for each declaration, wherever it stands. */
  readonly structNames: readonly string[];
  /** Every name in the text. */
  readonly names: ReadonlySet<string>;
  /** Whether it has a function or a loop. */
  readonly mayRepeat: boolean;
  readonly hasGenerators: boolean;
}

export function boundNames(pattern: Pattern): Name[] {
  if (pattern.kind === "name") return [pattern];
  if (pattern.kind === "ignore") return [];
  const names = pattern.kind === "dict-pattern" ? pattern.keys : pattern.items.flatMap(boundNames);
  return pattern.rest ? [...names, pattern.rest] : names;
}

export function withoutExport(statement: Statement): Statement {
  return statement.kind === "export" ? withoutExport(statement.statement) : statement;
}
