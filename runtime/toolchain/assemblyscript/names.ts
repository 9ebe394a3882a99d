import type * as AS from "assemblyscript";
import type { Compiler } from "./api.js";

/** Follows names through imports and re-exports. The compiler does this only after code can no longer be added. */
export class Names {
  /** The generated code's import of each declaration that it uses. */
  readonly imports: string[] = [];
  private readonly aliases = new Map<AS.DeclarationStatement, string>();
  /** What a transform adds to a file may have been parsed as another. */
  private readonly homes = new Map<AS.DeclarationStatement, AS.Source>();

  constructor(
    private readonly as: Compiler,
    private readonly sources: readonly AS.Source[],
  ) {}

  declarationsOf(source: AS.Source): AS.DeclarationStatement[] {
    const declarations = source.statements.flatMap((statement): AS.DeclarationStatement[] => {
      if (statement instanceof this.as.VariableStatement) return statement.declarations;
      return statement instanceof this.as.DeclarationStatement ? [statement] : [];
    });
    for (const declaration of declarations) this.homes.set(declaration, source);
    return declarations;
  }

  homeOf(declaration: AS.DeclarationStatement): AS.Source {
    return this.homes.get(declaration) ?? declaration.range.source;
  }

  /** The author's declaration that a type names. */
  declarationOf(node: AS.NamedTypeNode): AS.DeclarationStatement | undefined {
    const declaration = this.find(node.range.source, node.name.identifier.text);
    return declaration?.range.source.internalPath.startsWith("~lib/scruff") ? undefined : declaration;
  }

  /** What a name means at the top level of a file, unless it is a global of the standard library. */
  find(
    source: AS.Source,
    name: string,
    seen: readonly AS.Source[] = [],
  ): AS.DeclarationStatement | undefined {
    for (const statement of source.statements) {
      if (!(statement instanceof this.as.ImportStatement)) continue;
      const imported = statement.declarations?.find((declaration) => declaration.name.text === name);
      if (imported) return this.exportsAt(statement.internalPath, seen).get(imported.foreignName.text);
    }
    return this.declarationsOf(source).find((declaration) => declaration.name.text === name);
  }

  exportsOf(source: AS.Source, seen: readonly AS.Source[] = []): Map<string, AS.DeclarationStatement> {
    const exports = new Map<string, AS.DeclarationStatement>();
    for (const declaration of this.declarationsOf(source)) {
      if (declaration.is(this.as.CommonFlags.Export)) exports.set(declaration.name.text, declaration);
    }
    if (seen.includes(source)) return exports;
    for (const statement of source.statements) {
      if (!(statement instanceof this.as.ExportStatement)) continue;
      const foreign = statement.internalPath && this.exportsAt(statement.internalPath, [...seen, source]);
      if (foreign && !statement.members)
        foreign.forEach((declaration, name) => exports.set(name, declaration));
      for (const { localName, exportedName } of statement.members ?? []) {
        const found = foreign
          ? foreign.get(localName.text)
          : this.find(source, localName.text, [...seen, source]);
        if (found) exports.set(exportedName.text, found);
      }
    }
    return exports;
  }

  /** What the generated code calls a declaration. It is exported from its file, if it was not already. */
  alias(declaration: AS.DeclarationStatement): string {
    let alias = this.aliases.get(declaration);
    if (alias === undefined) {
      this.aliases.set(declaration, (alias = `${declaration.name.text}$${this.aliases.size}`));
      const source = this.homeOf(declaration);
      const range = declaration.name.range;
      const member = this.as.Node.createExportMember(
        declaration.name,
        this.as.Node.createIdentifierExpression(alias, range),
        range,
      );
      source.statements.push(this.as.Node.createExportStatement([member], null, false, range));
      this.imports.push(`import { ${alias} } from ${JSON.stringify(`../${source.internalPath}`)};`);
    }
    return alias;
  }

  private exportsAt(path: string, seen: readonly AS.Source[]): Map<string, AS.DeclarationStatement> {
    const source = this.sources.find(
      ({ internalPath }) => internalPath === path || internalPath === `${path}/index`,
    );
    return source ? this.exportsOf(source, seen) : new Map();
  }
}
