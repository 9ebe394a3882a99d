// The first half of the transform: what the entry file's declarations offer to scripts.
import type * as AS from "assemblyscript";
import { BindingError, type Compiler } from "./api.js";
import { Names } from "./names.js";
import { Types, type BoundType } from "./types.js";

export interface BoundParameter {
  name: string;
  /** For "rest", the type of one argument. The VM has none. */
  type: BoundType | undefined;
  kind: "required" | "optional" | "rest";
}

export interface BoundFunction {
  name: string;
  doc: string;
  parameters: BoundParameter[];
  result: BoundType;
  /** The expression that calls it with these arguments. */
  call: (args: string[]) => string;
}

export interface BoundObject {
  name: string;
  code: string;
  /** The names of the methods that do these jobs, if the class has them. */
  display: string | undefined;
  drop: string | undefined;
}

const DISPLAY_METHODS = ["display", "toString"];
const DROP_METHOD = "drop";

/** The first paragraph of the doc comment above a declaration. */
function docOf(declaration: AS.DeclarationStatement): string {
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

export class ModuleExports {
  readonly functions: BoundFunction[] = [];
  readonly properties: { name: string; code: string }[] = [];
  readonly objects: BoundObject[] = [];
  readonly errors: BindingError[] = [];
  readonly names: Names;
  readonly types: Types;
  /** The author's `scruff_init`. */
  init: { code: string; returnsStatus: boolean } | undefined;

  constructor(
    private readonly as: Compiler,
    sources: readonly AS.Source[],
    entry: AS.Source,
  ) {
    this.names = new Names(as, sources);
    this.types = new Types(as, this.names);
    for (const [name, declaration] of this.names.exportsOf(entry))
      this.report(() => this.add(name, declaration));
    // `Value.from` and `Func.call` may be given a class that no signature names.
    for (const source of sources.filter(({ isLibrary }) => !isLibrary)) {
      for (const declaration of this.names.declarationsOf(source)) {
        if (declaration instanceof as.ClassDeclaration) this.offerClass(declaration);
      }
    }
    // A method's signature may add to the list as it is walked.
    for (const declaration of this.types.objects) this.addObject(declaration);
  }

  private report(step: () => void, errors = this.errors): void {
    try {
      step();
    } catch (error) {
      if (!(error instanceof BindingError)) throw error;
      errors.push(error);
    }
  }

  private offerClass(declaration: AS.ClassDeclaration): void {
    this.report(() => this.types.bindClass(declaration), this.types.isObject(declaration) ? this.errors : []);
  }

  private add(name: string, declaration: AS.DeclarationStatement): void {
    if (declaration instanceof this.as.VariableDeclaration) {
      if (declaration.initializer instanceof this.as.FunctionExpression) {
        throw new BindingError(`Write \`export function ${name}\` for scripts to call it`, declaration.name);
      }
      if (declaration.type) this.types.bind(declaration.type);
      this.properties.push({ name, code: this.names.alias(declaration) });
    } else if (declaration instanceof this.as.ClassDeclaration) {
      if (this.types.isObject(declaration)) this.addConstructor(name, declaration);
    } else if (declaration instanceof this.as.FunctionDeclaration) {
      const bound = this.bindFunction(name, declaration);
      const code = this.names.alias(this.withoutRest(declaration, declaration.range.source.statements));
      if (name === "scruff_init") this.init = { code, returnsStatus: bound.result.code !== "void" };
      else this.functions.push({ ...bound, call: (args) => `${code}(${args.join(", ")})` });
    }
  }

  private addConstructor(name: string, declaration: AS.ClassDeclaration): void {
    const { Constructor, Private, Protected, Abstract } = this.as.CommonFlags;
    const result = this.types.bindClass(declaration);
    const members = [...declaration.members, ...this.types.publicMembers(declaration)];
    const constructor = members.find((member) => member.is(Constructor)) as AS.MethodDeclaration | undefined;
    if (constructor?.isAny(Private | Protected) || declaration.is(Abstract)) return;
    const parameters = constructor ? this.bindParameters(constructor) : [];
    if (constructor && parameters.at(-1)?.kind === "rest") {
      throw new BindingError(
        "A constructor that scripts call cannot take a rest parameter",
        constructor.name,
      );
    }
    const doc = (constructor && docOf(constructor)) || docOf(declaration);
    this.functions.push({
      name,
      doc,
      parameters,
      result,
      call: (args) => `new ${result.code}(${args.join(", ")})`,
    });
  }

  private addObject(declaration: AS.ClassDeclaration): void {
    const { Constructor, Get, Set } = this.as.CommonFlags;
    const type = this.types.bindClass(declaration);
    const members = this.types.publicMembers(declaration);
    const has = (name: string): boolean => members.some((member) => member.name.text === name);
    const [display, drop] = [DISPLAY_METHODS.find(has), [DROP_METHOD].find(has)];
    this.objects.push({ name: type.signature, code: type.code, display, drop });
    for (const method of members) {
      const name = method.name.text;
      if (!(method instanceof this.as.MethodDeclaration) || method.isAny(Constructor | Set)) continue;
      if (name === display || name === drop) continue;
      this.report(() => {
        const bound = this.bindFunction(`${type.signature}.${name}`, method);
        const target = this.withoutRest(method, declaration.members).name.text;
        this.functions.push({
          ...bound,
          parameters: [{ name: "self", type, kind: "required" }, ...bound.parameters],
          call: ([self, ...args]) =>
            method.is(Get) ? `${self}.${target}` : `${self}.${target}(${args.join(", ")})`,
        });
      });
    }
  }

  private bindFunction(name: string, declaration: AS.FunctionDeclaration): Omit<BoundFunction, "call"> {
    if (declaration.isGeneric) {
      throw new BindingError(
        `Scripts cannot call the generic function '${name}'; take a Value instead`,
        declaration.name,
      );
    }
    const parameters = this.bindParameters(declaration);
    return {
      name,
      doc: docOf(declaration),
      parameters,
      result: this.types.result(declaration.signature.returnType),
    };
  }

  private bindParameters(declaration: AS.FunctionDeclaration): BoundParameter[] {
    const { Optional, Rest } = this.as.ParameterKind;
    return declaration.signature.parameters.map(({ name: { text: name }, type: node, parameterKind }) => {
      if (this.types.isSdkType(node, "Vm")) return { name, type: undefined, kind: "required" };
      const type = this.types.bind(node);
      if (parameterKind === Rest) return { name, type: type.item ?? type, kind: "rest" };
      return { name, type, kind: parameterKind === Optional ? "optional" : "required" };
    });
  }

  /** AssemblyScript cannot spread an array into a call, so such a function gets a twin that takes the array. */
  private withoutRest(declaration: AS.FunctionDeclaration, siblings: AS.Statement[]): AS.FunctionDeclaration {
    const { Node, ParameterKind, CommonFlags } = this.as;
    const { signature, name } = declaration;
    const rest = signature.parameters.at(-1);
    if (rest?.parameterKind !== ParameterKind.Rest) return declaration;
    const changed = <T extends object>(node: T, changes: Partial<T>): T =>
      Object.assign(Object.create(Object.getPrototypeOf(node)), node, changes);
    const initializer = Node.createArrayLiteralExpression([], rest.range);
    const array = changed(rest, { parameterKind: ParameterKind.Optional, initializer });
    const twin = changed(declaration, {
      name: Node.createIdentifierExpression(`${name.text}$${siblings.length}`, name.range),
      flags: declaration.flags & ~CommonFlags.Export,
      signature: changed(signature, { parameters: [...signature.parameters.slice(0, -1), array] }),
    });
    siblings.push(twin);
    return twin;
  }
}
