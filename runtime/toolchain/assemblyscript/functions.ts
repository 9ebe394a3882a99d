// One function, method or constructor as scripts call it.
import type * as AS from "assemblyscript";
import { BindingError, type Compiler } from "./api.js";
import type { BoundType, Types } from "./types.js";

export interface BoundParameter {
  name: string;
  /** For "rest", the type of the array. The VM has none. */
  type: BoundType | undefined;
  kind: "required" | "optional" | "rest";
}

export interface BoundFunction {
  name: string;
  /** As the mapping has it. */
  kind?: "static" | "getter" | "setter";
  doc: string;
  parameters: BoundParameter[];
  result: BoundType;
  /** The expression that calls it with these arguments. */
  call: (args: string[]) => string;
}

/** The first paragraph of the doc comment above a declaration. */
export function docOf(declaration: AS.DeclarationStatement): string {
  const { source, start } = declaration.range;
  const before = source.text
    .slice(0, start)
    .replace(/(?:@\w+\s+|export\s+)*$/, "")
    .trimEnd();
  const open = before.lastIndexOf("/**");
  if (open < 0 || before.indexOf("*/", open + 2) !== before.length - 2) return "";
  const text = before
    .slice(open + 3, -2)
    .replace(/^[ \t]*\*?/gm, "")
    .trim();
  return text
    .split(/\n\s*\n|(?:^|\n)\s*@/)[0]
    .replace(/\s+/g, " ")
    .trim();
}

export class Functions {
  constructor(
    private readonly as: Compiler,
    private readonly types: Types,
  ) {}

  bind(name: string, declaration: AS.FunctionDeclaration): Omit<BoundFunction, "call"> {
    if (declaration.isGeneric) {
      throw new BindingError(
        `Scripts cannot call the generic function '${name}'; take a Value instead`,
        declaration.name,
      );
    }
    const parameters = this.parametersOf(declaration);
    const result = declaration.is(this.as.CommonFlags.Set) ? undefined : declaration.signature.returnType;
    return { name, doc: docOf(declaration), parameters, result: this.types.result(result) };
  }

  parametersOf(declaration: AS.FunctionDeclaration): BoundParameter[] {
    const { Optional, Rest } = this.as.ParameterKind;
    return declaration.signature.parameters.map(({ name: { text: name }, type: node, parameterKind }) => {
      if (this.types.isSdkType(node, "Vm")) return { name, type: undefined, kind: "required" };
      const kind = parameterKind === Rest ? "rest" : parameterKind === Optional ? "optional" : "required";
      return { name, type: this.types.bind(node), kind };
    });
  }

  /** AssemblyScript cannot spread an array into a call, so such a function gets a twin that takes the array. */
  withoutRest(declaration: AS.FunctionDeclaration, siblings: AS.Statement[]): AS.FunctionDeclaration {
    const { Node, ParameterKind, CommonFlags, FunctionDeclaration } = this.as;
    const { signature, name } = declaration;
    const rest = signature.parameters.at(-1);
    if (rest?.parameterKind !== ParameterKind.Rest) return declaration;
    // A method's twin has the same name in every class, so that it is overridden as the method is.
    const twinName = `${name.text}$rest`;
    const isTwin = (sibling: AS.Statement): sibling is AS.FunctionDeclaration =>
      sibling instanceof FunctionDeclaration &&
      sibling.name.text === twinName &&
      sibling.is(CommonFlags.Static) === declaration.is(CommonFlags.Static);
    const made = siblings.find(isTwin);
    if (made) return made;
    const changed = <T extends object>(node: T, changes: Partial<T>): T =>
      Object.assign(Object.create(Object.getPrototypeOf(node)), node, changes);
    const initializer = Node.createArrayLiteralExpression([], rest.range);
    const array = changed(rest, { parameterKind: ParameterKind.Optional, initializer });
    const twin = changed(declaration, {
      name: Node.createIdentifierExpression(twinName, name.range),
      flags: declaration.flags & ~CommonFlags.Export,
      signature: changed(signature, { parameters: [...signature.parameters.slice(0, -1), array] }),
    });
    siblings.push(twin);
    return twin;
  }
}
