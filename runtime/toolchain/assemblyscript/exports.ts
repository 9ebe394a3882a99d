// What the entry file's declarations offer to scripts.
import type * as AS from "assemblyscript";
import { BindingError, type Compiler } from "./api.js";
import type { Classes } from "./classes.js";
import { docOf, Functions, type BoundFunction } from "./functions.js";
import type { Names } from "./names.js";
import { Types } from "./types.js";

export interface BoundObject {
  name: string;
  code: string;
  /** The names of the methods that do these jobs, if the class has them. */
  display: string | undefined;
  drop: string | undefined;
}

const DISPLAY_METHODS = ["display", "toString"];
const DROP_METHOD = "drop";

export class ModuleExports {
  readonly functions: BoundFunction[] = [];
  /** `members` is for an enum, which crosses as a dict of them. */
  readonly properties: { name: string; code: string; members?: string[] }[] = [];
  readonly objects: BoundObject[] = [];
  readonly errors: BindingError[] = [];
  /** For what is left out of a module that works without it. */
  readonly warnings: BindingError[] = [];
  /** The functions and methods that scripts call. */
  readonly entered = new Set<AS.Node>();
  readonly types: Types;
  /** The author's `scruff_init`. */
  init: { code: string; returnsStatus: boolean } | undefined;
  private readonly binder: Functions;

  constructor(
    private readonly as: Compiler,
    readonly names: Names,
    readonly classes: Classes,
    entry: AS.Source,
  ) {
    this.types = new Types(as, names, classes);
    this.binder = new Functions(as, this.types);
    for (const [name, declaration] of names.exportsOf(entry)) this.report(() => this.add(name, declaration));
    for (const statement of entry.statements) {
      if (statement instanceof as.ExportDefaultStatement)
        this.warn("Scripts do not see a default export; give it a name", statement.declaration.name);
    }
    for (const declaration of classes.all) this.offerClass(declaration);
    // A method's signature may add to the list as it is walked.
    for (const declaration of this.types.objects) this.addObject(declaration);
  }

  private report(step: () => void, errors = this.errors): void {
    try {
      step();
    } catch (error) {
      if (!(error instanceof BindingError)) throw error;
      // A subclass meets its base's trouble again.
      if (!errors.some(({ node }) => node === error.node)) errors.push(error);
    }
  }

  private warn(message: string, node: AS.Node): void {
    this.warnings.push(new BindingError(message, node));
  }

  /** `Value.from` and `Func.call` may be given a class that no signature names, and so may a base's place. */
  private offerClass(declaration: AS.ClassDeclaration): void {
    const { classes, types } = this;
    const isCrossing = (base: AS.ClassDeclaration): boolean =>
      types.records.has(base) || types.objects.includes(base);
    if (declaration.range.source.isLibrary && !classes.lineOf(declaration).some(isCrossing)) return;
    // An unmarked subclass that is neither exported nor named in a signature crosses as its base.
    if (classes.hasDecorator(declaration, "object")) this.report(() => types.bindClass(declaration));
    else if (!classes.isObject(declaration)) this.report(() => types.bindClass(declaration), []);
  }

  private add(name: string, declaration: AS.DeclarationStatement): void {
    const { as, names } = this;
    if (declaration instanceof as.VariableDeclaration) {
      if (declaration.initializer instanceof as.FunctionExpression) {
        throw new BindingError(`Write \`export function ${name}\` for scripts to call it`, declaration.name);
      }
      if (declaration.type) this.types.bind(declaration.type);
      this.properties.push({ name, code: names.alias(declaration) });
    } else if (declaration instanceof as.EnumDeclaration) {
      const members = declaration.values.map((member) => member.name.text);
      this.properties.push({ name, code: names.alias(declaration), members });
    } else if (declaration instanceof as.NamespaceDeclaration) {
      const advice = "export its functions one by one, or make them static methods of a class";
      this.warn(`Scripts do not see the namespace '${name}'; ${advice}`, declaration.name);
    } else if (
      declaration instanceof as.ClassDeclaration &&
      !(declaration instanceof as.InterfaceDeclaration)
    ) {
      this.addClass(name, declaration);
    } else if (declaration instanceof as.FunctionDeclaration) {
      const bound = this.binder.bind(name, declaration);
      const code = names.alias(this.enter(declaration, names.homeOf(declaration).statements));
      if (name === "scruff_init") this.init = { code, returnsStatus: bound.result.code !== "void" };
      else this.functions.push({ ...bound, call: (args) => `${code}(${args.join(", ")})` });
    }
  }

  /** The declaration that the generated code calls in place of this one. */
  private enter(declaration: AS.FunctionDeclaration, siblings: AS.Statement[]): AS.FunctionDeclaration {
    const target = this.binder.withoutRest(declaration, siblings);
    this.entered.add(target);
    return target;
  }

  private addClass(name: string, declaration: AS.ClassDeclaration): void {
    const { as, classes } = this;
    for (const member of classes.publicStatics(declaration))
      this.report(() => this.addStatic(name, declaration, member), this.warnings);
    if (classes.isObject(declaration)) return this.addConstructor(name, declaration);
    const hasMethods = classes
      .publicMembers(declaration)
      .some((member) => member instanceof as.MethodDeclaration && !member.is(as.CommonFlags.Constructor));
    if (hasMethods)
      this.warn(`Scripts cannot call the methods of '${name}' unless it is marked @object`, declaration.name);
  }

  private addStatic(owner: string, declaration: AS.ClassDeclaration, member: AS.DeclarationStatement): void {
    const { Get, Set } = this.as.CommonFlags;
    const name = `${owner}.${member.name.text}`;
    if (!(member instanceof this.as.MethodDeclaration) || member.isAny(Get | Set) || declaration.isGeneric) {
      const advice = "make it private, or export a constant or a function";
      throw new BindingError(`Scripts do not see the static '${name}'; ${advice}`, member.name);
    }
    const bound = this.binder.bind(name, member);
    const code = `${this.names.alias(declaration)}.${this.enter(member, declaration.members).name.text}`;
    this.functions.push({ ...bound, kind: "static", call: (args) => `${code}(${args.join(", ")})` });
  }

  private addConstructor(name: string, declaration: AS.ClassDeclaration): void {
    const { Private, Protected, Abstract } = this.as.CommonFlags;
    const result = this.types.bindClass(declaration);
    const constructor = this.classes.constructorOf(declaration);
    if (constructor?.isAny(Private | Protected) || declaration.is(Abstract)) return;
    const parameters = constructor ? this.binder.parametersOf(constructor) : [];
    if (constructor && parameters.at(-1)?.kind === "rest") {
      throw new BindingError(
        "A constructor that scripts call cannot take a rest parameter",
        constructor.name,
      );
    }
    const isOwn = constructor && declaration.members.includes(constructor);
    const doc = (isOwn && docOf(constructor)) || docOf(declaration);
    this.functions.push({
      name,
      doc,
      parameters,
      result,
      call: (args) => `new ${result.code}(${args.join(", ")})`,
    });
  }

  private addObject(declaration: AS.ClassDeclaration): void {
    const { Constructor, Set } = this.as.CommonFlags;
    const type = this.types.bindClass(declaration);
    const members = this.classes.publicMembers(declaration);
    const has = (name: string): boolean => members.some((member) => member.name.text === name);
    const [display, drop] = [DISPLAY_METHODS.find(has), [DROP_METHOD].find(has)];
    this.objects.push({ name: type.signature, code: type.code, display, drop });
    for (const method of members) {
      if (!(method instanceof this.as.MethodDeclaration) || method.is(Constructor)) continue;
      if (method.name.text === display || method.name.text === drop) continue;
      this.report(() => this.addMethod(declaration, method), method.is(Set) ? this.warnings : this.errors);
    }
  }

  private addMethod(declaration: AS.ClassDeclaration, method: AS.MethodDeclaration): void {
    const { Get, Set, Static } = this.as.CommonFlags;
    const { classes } = this;
    const type = this.types.bindClass(declaration);
    const bound = this.binder.bind(`${type.signature}.${method.name.text}`, method);
    let target = method.name.text;
    // Whichever class the object turns out to have, its own version of the method must be the one called.
    for (const relative of [
      ...classes.lineOf(declaration),
      ...classes.subclassesAmong(classes.all, declaration),
    ]) {
      for (const version of classes.membersOf(relative)) {
        if (
          version instanceof this.as.MethodDeclaration &&
          version.name.text === method.name.text &&
          !version.is(Static)
        )
          target = this.enter(version, relative.members).name.text;
      }
    }
    const kind = method.is(Get) ? "getter" : method.is(Set) ? "setter" : undefined;
    const rest = (args: string[]): string =>
      kind === "getter" ? "" : kind === "setter" ? ` = ${args[0]}` : `(${args.join(", ")})`;
    this.functions.push({
      ...bound,
      kind,
      parameters: [{ name: "self", type, kind: "required" }, ...bound.parameters],
      call: ([self, ...args]) => `${self}.${target}${rest(args)}`,
    });
  }
}
