// A file's top level is lowered at once, and each of its functions at its first call. A variable needs a cell if an inner
// function uses it, which shows only later in the text, so lowering is done again when it has learnt such a thing.
import { fileBindings, importedName } from "../../syntax/file-bindings.js";
import {
  withoutExport,
  type FunctionLiteral,
  type Mutability,
  type Statement,
  type StructDeclaration,
  type Tree,
} from "../../syntax/tree.js";
import { constant, Op, Routine, type Code, type Plan, type Surroundings } from "../plan.js";
import { contextFor, lowerFunction, routineOf, type Declared } from "./functions.js";
import { FileNames, Findings, Scopes } from "./scopes.js";
import { lowerStatements } from "./statements.js";
import { testFunctions } from "./test-blocks.js";

function isHoisted({ kind }: Statement): boolean {
  return kind === "function-declaration" || kind === "struct-declaration";
}

function structsDeclaredOnce(
  statements: readonly Statement[],
  { structNames }: Tree,
): Map<string, StructDeclaration> {
  const isOnly = (name: string): boolean => structNames.indexOf(name) === structNames.lastIndexOf(name);
  const declarations = statements.filter((statement) => statement.kind === "struct-declaration");
  return new Map(declarations.filter(({ name }) => isOnly(name)).map((struct) => [struct.name, struct]));
}

class FileLowering {
  private readonly findings = new Findings();
  readonly globals = new Map<string, { mutability: Mutability }>();
  private readonly statements: Statement[];
  private readonly structs: Map<string, StructDeclaration>;
  /** The globals as the deferred functions see them. */
  private readonly bound = new Map<string, Mutability>();
  private readonly routines = new Map<FunctionLiteral, Routine>();

  constructor(
    private readonly tree: Tree,
    private readonly surroundings: Surroundings,
  ) {
    const { bound } = this;
    this.statements = tree.body.map(withoutExport);
    this.structs = structsDeclaredOnce(this.statements, tree);
    for (const statement of tree.body)
      for (const [name, mutability] of fileBindings(statement))
        if (!bound.has(name)) bound.set(name, mutability);
    for (const request of tree.imports) {
      if (request.names) continue;
      const names = [...(request.alias ? [] : surroundings.exportsOf(request.module)), importedName(request)];
      for (const name of names)
        if (!bound.has(name)) bound.set(name, surroundings.globals.get(name) ?? "mut");
    }
    for (const [name, mutability] of bound) this.globals.set(name, { mutability });
  }

  top(): Code {
    const { findings, surroundings } = this;
    const functions = new Set(
      this.statements.map((node) => node.kind === "function-declaration" && node.value.name),
    );
    for (let slotted = new Set<string>(); ;) {
      const captured = findings.captured.size;
      findings.branchLocals.clear();
      const file = new FileNames(surroundings, new Map(this.bound), findings, this.structs, slotted);
      const code = this.attempt(file);
      const hasCaptured = findings.captured.size > captured;
      // Functions of any run may use a global that an earlier run had.
      const isFree = (name: string): boolean =>
        !findings.usedByFunctions.has(name) && !surroundings.globals.has(name);
      const wanted = Array.from(findings.usedInLoops).filter((name) => isFree(name) && !functions.has(name));
      this.readFunctionsThatMention([...wanted, ...findings.branchLocals]);
      const free = new Set(wanted.filter(isFree));
      const isSettled =
        !hasCaptured &&
        free.size === slotted.size &&
        Array.from(slotted).every(isFree) &&
        !Array.from(findings.branchLocals).some((name) => findings.usedByFunctions.has(name));
      if (isSettled) {
        for (const [name, { mutability }] of file.globals) this.globals.set(name, { mutability });
        return code;
      }
      slotted = free;
    }
  }

  private attempt(file: FileNames): Code {
    const scopes = new Scopes(file, -1);
    let isHoisting = true;
    const context = contextFor(scopes, (declared) =>
      isHoisting || scopes.seesOnlyFile ? this.deferred(declared) : undefined,
    );
    const { builder } = context;
    lowerStatements(context, this.statements.filter(isHoisted));
    isHoisting = false;
    // A test's text is in several places, so it cannot be searched for names instead.
    for (const test of this.surroundings.tests ? testFunctions(this.statements) : [])
      builder.statement(() => builder.intrinsic("defineTest", test.at, contextFor(scopes).closure(test)));
    lowerStatements(
      context,
      this.statements.filter((statement) => !isHoisted(statement)),
    );
    builder.emit(Op.Return, [constant(null)], 0);
    return builder.finish();
  }

  private deferred(declared: Declared): Routine {
    const routine =
      this.routines.get(declared.literal) ?? routineOf(declared, () => this.lowerDeferred(declared));
    this.routines.set(declared.literal, routine);
    return routine;
  }

  private lowerDeferred(declared: Declared): Code {
    const { findings } = this;
    for (;;) {
      const captured = findings.captured.size;
      const file = new FileNames(this.surroundings, this.bound, findings, this.structs);
      const { code } = lowerFunction(file, declared);
      if (findings.captured.size > captured) continue;
      for (const [name, { mutability }] of file.globals)
        if (!this.globals.has(name)) this.globals.set(name, { mutability });
      return code;
    }
  }

  /** Lowers the deferred functions whose text has one of the names, to learn whether they mean the global. */
  private readFunctionsThatMention(names: readonly string[]): void {
    if (names.length === 0) return;
    const { text } = this.tree.source;
    // A name is made of letters, digits and marks, none of which mean anything to a pattern.
    const mention = new RegExp(`(?<!\\w)(?:${names.join("|")})(?!\\w)`);
    for (const [{ at, end }, routine] of this.routines)
      if (mention.test(text.slice(at, end))) void routine.code;
  }
}

/** Turns a file's tree into its plan. What is wrong with a name is an error only when that code runs. */
export function lowerFile(tree: Tree, surroundings: Surroundings): Plan {
  const lowering = new FileLowering(tree, surroundings);
  const code = lowering.top();
  const top = new Routine(undefined, "plain", 0, 0, false, () => code);
  return { source: tree.source, top, globals: lowering.globals, structs: new Set(tree.structNames) };
}
