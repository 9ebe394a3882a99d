// The author's classes: what they inherit, and which of their members scripts may see.
import type * as AS from "assemblyscript";
import type { Compiler } from "./api.js";
import type { Names } from "./names.js";

type Class = AS.ClassDeclaration;
type Member = AS.DeclarationStatement;

export class Classes {
  /** The members as the author wrote them, since what a transform adds is its own business. */
  private readonly written = new Map<Class, readonly Member[]>();

  /** It must be made before the transforms run. */
  constructor(
    private readonly as: Compiler,
    private readonly names: Names,
    sources: readonly AS.Source[],
  ) {
    for (const declaration of sources.flatMap((source) => names.declarationsOf(source)))
      if (declaration instanceof as.ClassDeclaration) this.written.set(declaration, [...declaration.members]);
  }

  get all(): Class[] {
    return [...this.written.keys()];
  }

  membersOf(declaration: Class): readonly Member[] {
    return this.written.get(declaration) ?? declaration.members;
  }

  wasReplaced(member: Member): boolean {
    return this.all.some(
      (owner) => this.membersOf(owner).includes(member) && !owner.members.includes(member),
    );
  }

  /** The class itself, and then its bases. */
  lineOf(declaration: Class): Class[] {
    const line = [declaration];
    for (const { extendsType } of line) {
      const base = extendsType && this.names.declarationOf(extendsType);
      if (base instanceof this.as.ClassDeclaration && !line.includes(base)) line.push(base);
    }
    return line;
  }

  /** A class comes before any of its own bases. */
  subclassesAmong(candidates: readonly Class[], base: Class): Class[] {
    return candidates
      .filter((candidate) => candidate !== base && this.lineOf(candidate).includes(base))
      .sort((a, b) => this.lineOf(b).length - this.lineOf(a).length);
  }

  hasDecorator({ decorators }: Class, wanted: string): boolean {
    const isWanted = ({ name }: AS.DecoratorNode): boolean =>
      name instanceof this.as.IdentifierExpression && name.text === wanted;
    return decorators?.some(isWanted) ?? false;
  }

  isObject(declaration: Class): boolean {
    return this.lineOf(declaration).some((each) => this.hasDecorator(each, "object"));
  }

  /** Those of its instances: its own, and then those that it inherits. */
  publicMembers(declaration: Class): Member[] {
    const { Private, Protected, Static, Set } = this.as.CommonFlags;
    const members = this.lineOf(declaration)
      .flatMap((each) => this.membersOf(each))
      .filter((member) => !member.is(Static));
    const isOverridden = (member: Member): boolean =>
      member !==
      members.find((other) => other.name.text === member.name.text && other.is(Set) === member.is(Set));
    return members.filter((member) => !member.isAny(Private | Protected) && !isOverridden(member));
  }

  publicStatics(declaration: Class): Member[] {
    const { Private, Protected, Static } = this.as.CommonFlags;
    return this.membersOf(declaration).filter(
      (member) => member.is(Static) && !member.isAny(Private | Protected),
    );
  }

  constructorOf(declaration: Class): AS.MethodDeclaration | undefined {
    const members = this.lineOf(declaration).flatMap((each) => this.membersOf(each));
    return members.find((member) => member.is(this.as.CommonFlags.Constructor)) as
      AS.MethodDeclaration | undefined;
  }

  isDefaultConstructible(declaration: Class): boolean {
    return !declaration.is(this.as.CommonFlags.Abstract) && !this.constructorOf(declaration);
  }
}
