import type * as AS from "assemblyscript";
import { BindingError, type Compiler } from "./api.js";
import type { Classes } from "./classes.js";
import type { Names } from "./names.js";

/** An AssemblyScript type that can cross the boundary. */
export interface BoundType {
  /** As a signature writes it. */
  signature: string;
  /** As the generated code writes it. */
  code: string;
  /** Whether a value that fits the signature may still not fit the type, as 300 does not fit `u8`. */
  narrows?: boolean;
  item?: BoundType;
  /** The enum that its ints, at any depth, are members of. */
  enumeration?: AS.EnumDeclaration;
}

export interface Field {
  name: string;
  type: BoundType;
  required: boolean;
  /** Whether a transform has put accessors in its place. */
  isComputed: boolean;
}

const group = (signature: string, narrows: boolean, names: string): [string, BoundType][] =>
  names.split(" ").map((code) => [code, { signature, code, narrows }]);

const SIMPLE_TYPES = new Map([
  ...group("bool", false, "bool boolean"),
  ...group("int", false, "i64 u64"),
  ...group("int", true, "i8 i16 i32 isize u8 u16 u32 usize"),
  ...group("float", false, "f32 f64 number"),
  ...group("string", false, "string String"),
  ...group("bytes", false, "ArrayBuffer Uint8Array Uint8ClampedArray"),
  ...group("int[]", true, "Int8Array Int16Array Int32Array Int64Array Uint16Array Uint32Array Uint64Array"),
  ...group("float[]", false, "Float32Array Float64Array"),
  ...group("any", false, "Value"),
  ...group("func", false, "Func"),
]);
const VIEWS = new Map(Object.entries({ u8: "bytes", i64: "int[]", f64: "float[]" }));
const RESERVED_NAMES = "any bool int float string bytes array dict func".split(" ");
const VOID: BoundType = { signature: "null", code: "void" };

export class Types {
  /** The `@object` classes, in the order of the mapping's `types`. */
  readonly objects: AS.ClassDeclaration[] = [];
  /** The plain classes, which cross as dicts. */
  readonly records = new Map<AS.ClassDeclaration, Field[]>();

  constructor(
    private readonly as: Compiler,
    private readonly names: Names,
    private readonly classes: Classes,
  ) {}

  /** Whether the node names this global of the SDK, and not something of the author's. */
  isSdkType(node: AS.TypeNode, name: string): node is AS.NamedTypeNode {
    if (!(node instanceof this.as.NamedTypeNode) || node.name.identifier.text !== name) return false;
    return !this.names.declarationOf(node);
  }

  result(node: AS.TypeNode | undefined): BoundType {
    if (!node || this.isSdkType(node, "void")) return VOID;
    const inner = this.isSdkType(node, "Result") ? node.typeArguments?.[0] : undefined;
    if (!inner) return this.bind(node);
    const { signature, code } = this.result(inner);
    return { signature, code: `Result<${code}>${node.isNullable ? " | null" : ""}` };
  }

  bind(node: AS.TypeNode): BoundType {
    if (!(node instanceof this.as.NamedTypeNode)) {
      throw new BindingError("A script's function has the type Func; call it with `f.call(x).to<T>()`", node);
    }
    const type = this.bindNamed(node);
    if (!node.isNullable || type.code.endsWith(" | null")) return type;
    return {
      ...type,
      signature: type.signature === "any" ? "any" : `${type.signature}?`,
      code: `${type.code} | null`,
    };
  }

  bindClass(declaration: AS.ClassDeclaration): BoundType {
    const name = declaration.name.text;
    if (
      declaration instanceof this.as.InterfaceDeclaration ||
      declaration.isGeneric ||
      this.classes.hasDecorator(declaration, "unmanaged")
    ) {
      const message = `Scripts cannot be given '${name}', which is generic, unmanaged or an interface`;
      throw new BindingError(message, declaration.name);
    }
    const code = this.names.alias(declaration);
    if (this.classes.isObject(declaration)) {
      if (!this.objects.includes(declaration)) this.addObject(declaration);
      return { signature: name, code };
    }
    if (!this.records.has(declaration)) this.bindRecord(declaration);
    return { signature: "dict", code, narrows: true };
  }

  /** The type of a parameter as a signature writes it, which lets in the subclasses of an object's class. */
  accepted({ signature }: BoundType): string {
    const name = signature.replace(/\?$/, "");
    const base = this.objects.find((declaration) => declaration.name.text === name);
    const subclasses = base ? this.classes.subclassesAmong(this.objects, base) : [];
    return (
      [name, ...subclasses.map((subclass) => subclass.name.text)].join(" | ") + signature.slice(name.length)
    );
  }

  private addObject(declaration: AS.ClassDeclaration): void {
    const { name } = declaration;
    if (RESERVED_NAMES.includes(name.text) || this.objects.some((other) => other.name.text === name.text))
      throw new BindingError(`Scripts already have a type named '${name.text}'`, name);
    this.objects.push(declaration);
  }

  private bindRecord(declaration: AS.ClassDeclaration): void {
    // It is listed first, so that a class may refer to itself.
    const fields: Field[] = [];
    this.records.set(declaration, fields);
    try {
      for (const member of this.classes.publicMembers(declaration)) {
        if (!(member instanceof this.as.FieldDeclaration) || !member.type) continue;
        const required =
          !member.type.isNullable &&
          !(member.initializer && this.classes.isDefaultConstructible(declaration));
        const isComputed = this.classes.wasReplaced(member);
        fields.push({ name: member.name.text, type: this.bind(member.type), required, isComputed });
      }
      if (fields.length === 0) {
        const message = `'${declaration.name.text}' has no public fields to make a dict of; mark it @object to pass it as an object`;
        throw new BindingError(message, declaration.name);
      }
    } catch (error) {
      this.records.delete(declaration);
      throw error;
    }
  }

  private bindNamed(node: AS.NamedTypeNode): BoundType {
    const name = node.name.identifier.text;
    if (!name) throw new BindingError("Scripts need this to have a type", node);
    const declaration = this.names.declarationOf(node);
    if (declaration instanceof this.as.EnumDeclaration)
      return { signature: "int", code: "i32", narrows: true, enumeration: declaration };
    if (declaration instanceof this.as.ClassDeclaration) return this.bindClass(declaration);
    if (declaration instanceof this.as.TypeDeclaration && !declaration.typeParameters)
      return this.bind(declaration.type);
    const type = declaration ? undefined : (SIMPLE_TYPES.get(name) ?? this.bindGeneric(name, node));
    if (type) return type;
    throw new BindingError(
      `The type '${node.range.toString()}' cannot pass between a script and a module`,
      node,
    );
  }

  private bindGeneric(name: string, node: AS.NamedTypeNode): BoundType | undefined {
    const [first, second] = (node.typeArguments ?? []).map((argument) => this.bind(argument));
    if (!first) return undefined;
    if (name === "Array" || name === "StaticArray") {
      const signature = ["int", "float"].includes(first.signature) ? `${first.signature}[]` : "array";
      return {
        signature,
        code: `${name}<${first.code}>`,
        narrows: true,
        item: first,
        enumeration: first.enumeration,
      };
    }
    if (name === "Map" && first.signature === "string" && second) {
      return {
        signature: "dict",
        code: `Map<string, ${second.code}>`,
        narrows: true,
        enumeration: second.enumeration,
      };
    }
    const viewed = name === "View" ? VIEWS.get(first.code) : undefined;
    return viewed === undefined ? undefined : { signature: viewed, code: `View<${first.code}>` };
  }
}
