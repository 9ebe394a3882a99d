// The names that a file binds and exports, which are known before any is resolved.
import { boundNames, withoutExport, type Import, type Statement, type Tree } from "../../syntax/tree.js";
import { blocksOf } from "../text/walk.js";

/** The name by which `import a.b` or `import a.b as c` binds the module itself. */
export function nameOfModule({ module, alias }: Import): string {
  return alias ?? module.slice(module.lastIndexOf(".") + 1);
}

/** The globals that a statement of the top level makes. An `if` keeps its variables, and any block its `let`s. */
export function globalsOf(statement: Statement, inBlock = false): string[] {
  const node = withoutExport(statement);
  if (node.kind === "destructure" || (node.kind === "declare" && !inBlock))
    return boundNames(node.pattern).map(({ name }) => name);
  if (node.kind === "assign") return node.target.kind === "name" && !node.operator ? [node.target.name] : [];
  if (node.kind === "function-declaration") return [node.value.name];
  if (node.kind === "extern") return [node.name];
  if (node.kind === "import") return (node.names ?? []).map(({ name }) => name);
  return (node.kind === "test_group" ? [] : blocksOf(node).flat())
    .filter(({ kind }) => node.kind !== "if" || kind === "function-declaration")
    .flatMap((inner) => globalsOf(inner, true));
}

export function exportsOf({ body }: Tree): string[] {
  return body
    .filter(({ kind }) => kind === "export")
    .map(withoutExport)
    .flatMap((node) => {
      const named = node.kind === "expression" ? node.value : node;
      const isNamed = named.kind === "name" || named.kind === "enum" || named.kind === "struct-declaration";
      return isNamed ? [named.name] : globalsOf(node);
    });
}
