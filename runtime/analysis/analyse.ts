import {
  withoutExport,
  type FunctionLiteral,
  type Import,
  type Statement,
  type StructDeclaration,
  type Tree,
} from "../syntax/tree.js";
import { Builtin } from "../values/builtin.js";
import { constant, intrinsic, keep } from "./builder.js";
import { ControlLowering } from "./control.js";
import { isOwned } from "./ownership.js";
import { Routine, type Plan, type Surroundings, type Term, type Variable } from "./plan.js";
import { fileBindings, Scopes } from "./scopes.js";
import { testFunctions } from "./test-blocks.js";
import { inferTypes } from "./types.js";
import { spreadWaiting } from "./waiting.js";

class Lowering extends ControlLowering {
  readonly structs = new Set<string>();

  file({ body, imports }: Tree): void {
    for (const { module, names, alias } of imports) {
      if (!names && !alias)
        for (const name of this.surroundings.exportsOf(module)) this.scopes.bindGlobal(name);
    }
    for (const request of imports) if (!request.names) this.scopes.bindGlobal(this.nameFor(request));
    const statements = body.map(withoutExport);
    const isHoisted = ({ kind }: Statement): boolean =>
      kind === "function-declaration" || kind === "struct-declaration";
    this.scopes.top.body = this.collect(() => {
      // No hoisted function can run before all of them exist.
      for (const statement of statements) {
        if (statement.kind === "function-declaration")
          this.scopes.markSet(this.scopes.bindGlobal(statement.value.name));
      }
      this.statements(statements.filter(isHoisted));
      for (const test of this.surroundings.tests ? testFunctions(statements) : []) {
        this.evaluate(intrinsic("defineTest", test.at, this.closure(test)));
      }
      this.statements(statements.filter((statement) => !isHoisted(statement)));
    });
  }

  protected statements(body: readonly Statement[]): void {
    for (const node of body) this.statement(node.at, () => this.lower(node));
  }

  private lower(node: Statement): void {
    const { at } = node;
    switch (node.kind) {
      case "expression":
        return this.evaluate(this.expression(node.value));
      case "assign":
        return this.assignment(node);
      case "declare": {
        const { pattern, value, mutability } = node;
        if (pattern.kind !== "name") {
          const declare = ({ name }: { name: string }, part: Term): void =>
            this.assign(this.scopes.declare(name, mutability), part);
          return this.bind(pattern, this.expression(value), declare);
        }
        // A function literal may call itself, so its variable comes first; any other value may not see it.
        const early = value.kind === "function" ? this.declareName(pattern, mutability) : undefined;
        const term = this.valueFor(pattern.name, value);
        return this.assign(early ?? this.declareName(pattern, mutability), term);
      }
      case "destructure":
        return this.bind(node.pattern, this.expression(node.value), (name, part) =>
          this.assignName(this.scopes.forAssigning(name.name, true), part, name.at),
        );
      case "function-declaration": {
        const variable = this.binding(node.value.name);
        const closure = this.closure(node.value);
        this.assign(variable, closure);
        if (closure.kind === "closure") variable.routine = closure.routine;
        return;
      }
      case "struct-declaration":
        return this.struct(node);
      case "extern":
        return this.assign(
          this.declareName({ ...node, kind: "name" }, "const"),
          intrinsic("extern", at, node.name),
        );
      case "import":
        return this.import(node);
      case "export":
        return this.lower(node.statement);
      case "return": {
        const value = node.value ? this.expression(node.value) : constant(null, at);
        return this.emit({
          kind: "return",
          value: isOwned(value) ? value : { kind: "keep", value, returned: true, at },
          at,
        });
      }
      case "break":
      case "continue":
        return this.emit({ kind: node.kind, label: this.scopes.loop, at });
      case "if":
        return this.if(node);
      case "while":
        return this.while(node);
      case "for":
        return this.for(node);
      case "try":
        return this.try(node);
      case "match":
        return this.match(node);
      default:
      // An enum's cases need no definition, and `file` has taken the test blocks.
    }
  }

  /** The variable for a name that a function declaration or an import binds, whatever held it before. */
  private binding(name: string): Variable {
    const variable = this.scopes.forAssigning(name, true);
    variable.shadowed = undefined;
    return variable.mutability === "mut" ? variable : this.scopes.declare(name, "mut");
  }

  private nameFor({ module, alias }: Import): string {
    return alias ?? module.replace(/^.*\./, "");
  }

  private import(request: Import): void {
    const { module, names, alias, at } = request;
    this.waits();
    const namespace = this.produce((result) => ({ kind: "import", result, request, at }));
    const exported =
      names ?? (alias ? [] : this.surroundings.exportsOf(module).map((name) => ({ name, at })));
    const bind = (name: string, value: Term, yields: boolean): void => {
      const variable = yields ? this.scopes.forAssigning(name, true) : this.binding(name);
      const taken = intrinsic(
        "importOver",
        value.at,
        namespace,
        name,
        this.read(variable, at),
        value,
        constant(yields, at),
      );
      this.branch(
        { kind: "is-set", variable, at },
        () => this.assign(variable, taken),
        () => this.assign(variable, value),
      );
      this.scopes.markSet(variable);
    };
    for (const { name, at: nameAt } of exported) {
      bind(name, keep({ kind: "field", object: namespace, name, optional: false, at: nameAt }), false);
    }
    // A module's own name is bound only when it is free, unless the program asked for it with `as`.
    if (!names) bind(this.nameFor(request), namespace, !alias);
  }

  private struct({ name, fields, methods, at }: StructDeclaration): void {
    this.structs.add(name);
    const fieldNames = fields.map((field) => field.name);
    const members = methods.flatMap((method) => [
      constant(method.name, at),
      this.closure(method, `${name}.${method.name}`, fieldNames),
    ]);
    const defaults = fields.flatMap((field) =>
      field.initial ? [constant(field.name, at), this.closure(field.initial)] : [],
    );
    this.evaluate(
      intrinsic(
        "defineStruct",
        at,
        name,
        { kind: "array", items: members, at },
        { kind: "array", items: defaults, at },
        ...fieldNames,
      ),
    );
  }

  /** With `fields` it is a method. One that has no `self` parameter sees the receiver's fields as variables. */
  protected closure(literal: FunctionLiteral, name = literal.name, fields?: string[]): Term {
    const { at } = literal;
    const routine = new Routine(name, literal.mode, at, this.scopes.routine);
    routine.isMethod = !!fields;
    this.routines.push(routine);
    const names = literal.parameters.map((parameter) => parameter.name);
    const implicitFields =
      names[0] === "self" ? undefined : fields?.filter((field) => !names.includes(field));
    if (implicitFields) names.unshift("self");
    routine.body = this.collect(() =>
      this.scopes.inFunction(routine, literal.assigned, () => {
        for (const parameter of names) {
          const argument = this.scopes.create("", "temporary");
          argument.fleeting = true;
          routine.parameters.push(argument);
          this.borrow(parameter, argument, at);
        }
        for (const field of implicitFields ?? []) {
          this.assign(
            this.scopes.forAssigning(field, true),
            intrinsic("patternKey", at, this.read(routine.parameters[0], at), field),
          );
        }
        this.statements(literal.body);
      }),
    );
    return { kind: "closure", routine, at };
  }
}

export function exportedNames({ body }: Tree): string[] {
  return body.flatMap((statement) => {
    if (statement.kind !== "export") return [];
    const inner = withoutExport(statement);
    if (inner.kind === "struct-declaration" || inner.kind === "enum") return [inner.name];
    if (inner.kind === "expression" && inner.value.kind === "name") return [inner.value.name];
    return fileBindings(inner).map(([name]) => name);
  });
}

/** Turns a file's tree into its plan. What is wrong with a name is an error only when that code runs. */
export function analyse(tree: Tree, surroundings: Surroundings): Plan {
  const scopes = new Scopes(tree.body, surroundings);
  const lowering = new Lowering(scopes, surroundings);
  lowering.file(tree);
  const { routines, structs, libraryNames } = lowering;
  const waitingNames = spreadWaiting(routines, (name) => {
    const builtin = surroundings.builtin(name);
    return surroundings.waitingNames.has(name) || (builtin instanceof Builtin && builtin.waits);
  });
  routines.forEach(inferTypes);
  const globals = Array.from(scopes.globals.values());
  return { source: tree.source, routines, globals, structs, libraryNames, waitingNames };
}
