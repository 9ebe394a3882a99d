// What names and expressions stand for. It says only what holds on every run, and nothing where it cannot be sure.
import { ScriptError } from "../../syntax/errors.js";
import type { Expression, FunctionLiteral, Member, StructDeclaration } from "../../syntax/tree.js";
import { mayMeanBuiltin, type Binding, type Mention, type Write } from "../names/bindings.js";
import type { NodeOf } from "../text/walk.js";
import { describeVariable, fieldText, headOf, parametersOf } from "./declarations.js";
import { isPlain, type Callee, type Entity, type Members, type Value } from "./entities.js";
import { isMemberOfAnything } from "./member-names.js";
import { byName } from "./natives.js";
import { ScriptEntity, withValue } from "./script-entity.js";
import { Unit } from "./unit.js";

/** A call, with its receiver and what is piped to it among the arguments. */
export interface Invocation {
  readonly entity: Entity | undefined;
  readonly callee: Callee;
  readonly args: readonly Expression[];
  /** How many of the arguments are a receiver: 0 or 1. */
  readonly receivers: number;
}

type TypeDeclaration = StructDeclaration | NodeOf<"enum">;

/** Each step through a variable, a call or an operator takes stack. */
const MAX_DEPTH = 48;
const LITERAL_TYPES: Record<string, string> = {
  string: "string",
  boolean: "bool",
  bigint: "int",
  object: "null",
};
const LOADERS = new Set(["load_lib", "FFI.load"]);

const UNSOUGHT = null;

let depth = 0;

const newModel = (unit: Unit): Model => new Model(unit);

export function modelOf(unit: Unit): Model {
  return unit.once(newModel);
}

/** What they all are, if they agree. */
function agreed(values: readonly (Value | undefined)[]): Value | undefined {
  const first = values[0];
  if (values.length === 1) return first;
  const agrees = (other: Value | undefined): boolean =>
    other?.type === first?.type && other?.members === first?.members && other?.callee === first?.callee;
  return first && values.every(agrees) ? { ...first, awaited: undefined } : undefined;
}

export class Model {
  private readonly values = new Map<object, Value | undefined>();
  private readonly entities = new Map<object | string, Entity | undefined>();
  /** By a binding's index. */
  private variables: (Entity | undefined | typeof UNSOUGHT)[] | undefined;
  private exported: Members | undefined;
  private ownTypes: Map<string, TypeDeclaration[]> | undefined;

  constructor(readonly unit: Unit) {}

  /** Whatever depends on itself is unknown. */
  private once<Key, Found>(
    known: Map<Key, Found | undefined>,
    key: Key,
    find: () => Found | undefined,
  ): Found | undefined {
    const earlier = known.get(key);
    if (earlier !== undefined || depth > MAX_DEPTH || known.has(key)) return earlier;
    known.set(key, undefined);
    depth++;
    try {
      const found = find();
      if (found !== undefined) known.set(key, found);
      return found;
    } finally {
      depth--;
    }
  }

  private entity(
    name: string,
    kind: Entity["kind"],
    at: number,
    declaration: () => string,
    value?: Entity["value"],
  ): ScriptEntity {
    return new ScriptEntity(name, kind, { file: this.unit.file, at }, declaration, value);
  }

  get exports(): Members {
    const { names, exports } = this.unit;
    return (this.exported ??= new Map(
      exports.map((name) => [name, this.export(name, names.globals.get(name))]),
    ));
  }

  private export(name: string, binding: Binding | undefined): Entity {
    const entity = binding?.writes.length ? this.variable(binding) : this.type(name);
    return entity ?? this.entity(name, "variable", 0, () => name);
  }

  /** The module that the file imports by that name. */
  module(name: string): Entity | undefined {
    const target = this.unit.targets.get(name);
    if (!target || target instanceof ScriptError) return undefined;
    const described = { name, kind: "module", declaration: () => `import ${name}`, doc: () => "" } as const;
    if (!(target instanceof Unit)) {
      const value = { type: "module", name, members: target.members };
      return { ...described, id: `${target.path ?? target.name}`, module: target, value: () => value };
    }
    // What a file with a syntax error exports is not known in full.
    const members = (): Members | undefined =>
      target.file.errors.length > 0 ? undefined : modelOf(target).exports;
    const place = { file: target.file, at: 0 };
    return {
      ...described,
      id: target.file.path,
      place,
      value: () => ({ type: "module", name, members: members() }),
    };
  }

  /** The struct or enum of that name: the file's own, or else the only one in the program. */
  type(name: string): Entity | undefined {
    return this.once(this.entities, name, () => {
      const models =
        this.typesNamed(name).length > 0 ? [this] : Array.from(this.unit.program.values(), modelOf);
      const found = models.flatMap((model) => model.typesNamed(name).map((node) => model.declaredType(node)));
      return found.length === 1 ? found[0] : undefined;
    });
  }

  get types(): ReadonlyMap<string, readonly TypeDeclaration[]> {
    if (this.ownTypes) return this.ownTypes;
    const { nodes } = this.unit.file;
    const types = (this.ownTypes = new Map<string, TypeDeclaration[]>());
    for (const { node } of [...nodes.of("struct-declaration"), ...nodes.of("enum")])
      types.set(node.name, [...(types.get(node.name) ?? []), node]);
    return types;
  }

  private typesNamed(name: string): readonly TypeDeclaration[] {
    return this.types.get(name) ?? [];
  }

  declaredType(node: TypeDeclaration): Entity {
    const known = this.entities.get(node);
    if (known) return known;
    const { tokens } = this.unit.file;
    const kind = node.kind === "enum" ? "enum" : "struct";
    const members = node.kind === "enum" ? this.cases(node) : this.structMembers(node);
    const lines = (): string[] =>
      members.map((member) => `    ${member.declaration().replace(/^\w+(::|\.)/, "")}`);
    const declaration = (): string => [`${kind} ${node.name} {`, ...lines(), "}"].join("\n");
    const entity = this.entity(node.name, kind, tokens.declaredNameAt(node.at), declaration);
    entity.members = byName(members);
    this.entities.set(node, entity);
    return entity;
  }

  private cases({ name, at }: NodeOf<"enum">): Entity[] {
    return this.unit.file.tokens
      .inside("{", at)
      .filter(({ kind }) => kind === "name")
      .map(({ text, at }) => this.entity(text, "case", at, () => `${name}::${text}`));
  }

  private structMembers(struct: StructDeclaration): Entity[] {
    const { file } = this.unit;
    const methods = struct.methods.map((method) =>
      this.entity(
        method.name,
        "method",
        file.tokens.declaredNameAt(method.at),
        () => headOf(file, method),
        () => this.function(method, struct),
      ),
    );
    const fields = struct.fields.map(({ name, at }) =>
      this.entity(
        name,
        "field",
        at,
        () => `${struct.name}.${fieldText(file, at)}`,
        () => this.annotated(at),
      ),
    );
    return [...fields, ...methods];
  }

  instanceOf(type: Entity | undefined): Value | undefined {
    return type?.kind === "struct" ? { type: "struct", name: type.name, members: type.members } : undefined;
  }

  /** Annotations are not checked, so only one that names a struct is taken at its word. */
  private annotated(nameAt: number): Value | undefined {
    const { tokens } = this.unit.file;
    const colon = tokens.indexAt(nameAt) + 1;
    if (tokens.all[colon]?.text !== ":") return undefined;
    const type = tokens.all[colon + 1];
    if (type?.kind !== "name" || /^[?[<]/.test(tokens.all[colon + 2]?.text ?? "")) return undefined;
    return this.instanceOf(this.type(type.text));
  }

  /** The definition of a variable, through any imports. */
  variable(binding: Binding): Entity | undefined {
    const known = (this.variables ??= this.unit.names.bindings.map(() => UNSOUGHT));
    const { index } = binding;
    if (known[index] === UNSOUGHT) {
      // Files may import a name from each other in a circle.
      known[index] = undefined;
      known[index] = this.definitionOf(binding);
    }
    return known[index] ?? undefined;
  }

  private definitionOf(binding: Binding): Entity | undefined {
    const { name, writes, declared } = binding;
    if (writes.length === 0) return undefined;
    const { origin, at } = writes[0];
    if (origin.kind === "field") return this.declaredType(origin.struct).members?.get(name);
    const value = (): Value | undefined => this.valueOfVariable(binding);
    // A variable that the file also assigns is still the one that was imported, with another value.
    const importing = writes.length === 1 ? writes[0] : writes.find(({ origin }) => origin.kind === "export");
    const imported = importing && this.imported(name, importing);
    if (imported) return writes.length === 1 && !binding.isUpdated ? imported : withValue(imported, value);
    const isConstant = declared === "const" ? "constant" : "variable";
    const kind = origin.kind === "function" ? "function" : origin.kind === "module" ? "module" : isConstant;
    const entity = this.entity(
      name,
      kind,
      at,
      () => describeVariable(this.unit.file, binding, value()),
      value,
    );
    entity.binding = binding;
    return entity;
  }

  /** What an import gives the name. One that says `as` makes a variable of its own. */
  imported(name: string, { origin }: Write): Entity | undefined {
    if (origin.kind === "module")
      return origin.request.alias ? undefined : this.module(origin.request.module);
    if (origin.kind !== "export") return undefined;
    const target = this.unit.targets.get(origin.request.module);
    if (!(target instanceof Unit))
      return target instanceof ScriptError ? undefined : target?.members.get(name);
    return target.exports.includes(name)
      ? modelOf(target).export(name, target.names.globals.get(name))
      : undefined;
  }

  entityOf({ name, binding }: Mention): Entity | undefined {
    return binding ? this.variable(binding) : this.unit.builtins.get(name);
  }

  private valueOfVariable(binding: Binding): Value | undefined {
    return this.once(this.values, binding, () => {
      const { name, writes, declared, isUpdated } = binding;
      if (mayMeanBuiltin(binding, this.unit.builtins)) return undefined;
      const value = agreed(writes.map((write) => this.written(name, write)));
      if (!value) return writes.length === 1 && declared ? this.annotated(writes[0].at) : undefined;
      // A null is waiting for something else, and arithmetic may change a number's type or be overloaded.
      if (value.type === "null" || (isUpdated && value.type !== "string")) return undefined;
      return writes.length > 1 || isUpdated ? { ...value, literal: undefined } : value;
    });
  }

  private written(name: string, write: Write): Value | undefined {
    const { origin } = write;
    switch (origin.kind) {
      case "value":
      case "function":
        return this.valueOf(origin.value);
      case "self":
        return this.instanceOf(this.declaredType(origin.struct));
      case "parameter":
        return this.annotated(write.at);
      case "module":
        return this.module(origin.request.module)?.value();
      default:
        return this.imported(name, write)?.value();
    }
  }

  private function(literal: FunctionLiteral, struct?: StructDeclaration): Value | undefined {
    return this.once(this.values, literal, () => {
      const { file } = this.unit;
      const parameters = parametersOf(file, literal);
      if (struct && parameters[0]?.name !== "self") parameters.unshift({ name: "self", text: "" });
      const name = struct ? `${struct.name}.${literal.name}` : literal.name;
      const { length } = parameters;
      const result = (): Value | undefined => this.resultOf(literal);
      return {
        type: "function",
        callee: { name, parameters, minArguments: length, maxArguments: length, literal, file, result },
      };
    });
  }

  private resultOf(literal: FunctionLiteral): Value | undefined {
    if (literal.mode === "generator") return { type: "generator" };
    const returned = this.once(this.values, literal.body, () => {
      const results =
        literal.body.at(-1)?.kind === "return" ? this.unit.names.frames.get(literal)?.results : [];
      const value = agreed((results ?? []).map((result) => result && this.valueOf(result)));
      return value && value.type !== "null" ? { ...value, literal: undefined } : undefined;
    });
    if (literal.mode !== "async") return returned;
    return { type: "promise", awaited: returned?.type === "promise" ? undefined : returned };
  }

  valueOf(node: Expression): Value | undefined {
    switch (node.kind) {
      case "literal":
        return { type: LITERAL_TYPES[typeof node.value], literal: node };
      case "float":
      case "array":
      case "dict":
        return { type: node.kind, literal: node };
      case "template":
        return { type: "string" };
      case "function":
        return this.function(node);
      case "struct":
        return this.instanceOf(this.type(node.name));
      case "name":
        return this.entityAt(node)?.value();
      case "member":
        return this.once(this.values, node, () => {
          const member = this.entityAt(node);
          return member?.kind === "method" ? undefined : member?.value();
        });
      case "await":
        return this.once(this.values, node, () => this.valueOf(node.value)?.awaited);
      case "call":
        return this.once(this.values, node, () => this.resultOfCall(this.invocation(node)));
      case "binary":
        return this.once(this.values, node, () => this.resultOfOperator(node));
      default:
        return undefined;
    }
  }

  private resultOfOperator({ operator, left, right }: NodeOf<"binary">): Value | undefined {
    if (operator === "|>") return this.resultOfCall(this.invocation(right, left));
    return operator === "+" && this.valueOf(left)?.type === "string" ? { type: "string" } : undefined;
  }

  private resultOfCall(call: Invocation | undefined): Value | undefined {
    if (!call) return undefined;
    const path = call.args[0];
    const loads = !call.callee.literal && LOADERS.has(call.callee.name);
    const library = loads && path?.kind === "literal" && this.unit.libraries.get(path.value as string);
    return library ? { type: "module", name: library.name, members: library.members } : call.callee.result();
  }

  /** What a name or a member refers to. */
  entityAt(node: Expression): Entity | undefined {
    if (node.kind === "member") return this.valueOf(node.object)?.members?.get(node.name);
    const mention = node.kind === "name" ? this.unit.names.mentionAt(node.at) : undefined;
    return mention && this.entityOf(mention);
  }

  /** `target` is a call, or the function that `piped` is piped to. */
  invocation(target: Expression, piped?: Expression): Invocation | undefined {
    const called = target.kind === "call" ? target.callee : target;
    const member = this.entityAt(called);
    const entity = member ?? (called.kind === "member" ? this.builtinMethod(called) : undefined);
    const callee = (entity ? entity.value() : this.valueOf(called))?.callee;
    if (!callee) return undefined;
    const hasReceiver = called.kind === "member" && (!member || member.kind === "method");
    let args = target.kind === "call" ? target.args : [];
    if (piped) args = [piped, ...args];
    if (hasReceiver) args = [called.object, ...args];
    return { entity, callee, args, receivers: Number(hasReceiver) };
  }

  /** `value.f()` calls the builtin `f` when the value has no member of that name. */
  private builtinMethod({ object, name }: Member): Entity | undefined {
    const receiver = this.valueOf(object);
    const isSure =
      receiver && (isPlain(receiver) || (receiver.type === "dict" && !isMemberOfAnything(this.unit, name)));
    return isSure ? this.unit.builtins.get(name) : undefined;
  }
}
