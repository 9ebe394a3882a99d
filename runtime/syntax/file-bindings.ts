// The names that a file binds and exports, which are known before any is resolved.
import {
  boundNames,
  withoutExport,
  type Import,
  type Mutability,
  type Statement,
  type Tree,
} from "./tree.js";

/** The name by which `import a.b` or `import a.b as c` binds the module itself. */
export function importedName({ module, alias }: Import): string {
  return alias ?? module.replace(/^.*\./, "");
}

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

export function exportedNames({ body }: Pick<Tree, "body">): string[] {
  return body.flatMap((statement) => {
    if (statement.kind !== "export") return [];
    const inner = withoutExport(statement);
    if (inner.kind === "struct-declaration" || inner.kind === "enum") return [inner.name];
    if (inner.kind === "expression" && inner.value.kind === "name") return [inner.value.name];
    return fileBindings(inner).map(([name]) => name);
  });
}
