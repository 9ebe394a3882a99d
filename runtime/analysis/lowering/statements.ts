import type { Statement } from "../../syntax/tree.js";
import { constant, Op } from "../plan.js";
import { assignment, assignName, bind, declareName, valueFor } from "./assignments.js";
import { write, type Context } from "./context.js";
import { lowerFor, lowerIf, lowerMatch, lowerTry, lowerWhile } from "./control.js";
import { declareFunction, declareStruct, lowerImport } from "./declarations.js";

export function lowerStatements(context: Context, body: readonly Statement[]): void {
  for (const node of body) context.builder.statement(() => lower(context, node));
}

function lower(context: Context, node: Statement): void {
  const { builder, scopes } = context;
  const { at } = node;
  const lowerBody = (body: readonly Statement[]): void => lowerStatements(context, body);
  switch (node.kind) {
    case "expression":
      return void context.expression(node.value);
    case "assign":
      return assignment(context, node);
    case "declare": {
      const { pattern, value, mutability } = node;
      if (pattern.kind !== "name") {
        return bind(context, pattern, context.expression(value), (name, part) =>
          write(context, scopes.declare(name.name, mutability), part, name.at),
        );
      }
      // A function literal may call itself, so its variable comes first; any other value may not see it.
      const early = value.kind === "function" ? declareName(context, pattern, mutability) : undefined;
      const initial = valueFor(context, pattern.name, value);
      return write(context, early ?? declareName(context, pattern, mutability), initial, at);
    }
    case "destructure":
      return bind(context, node.pattern, context.expression(node.value), (name, part) =>
        assignName(context, scopes.forAssigning(name.name, true), part, name.at),
      );
    case "function-declaration":
      return declareFunction(context, node.value);
    case "struct-declaration":
      return declareStruct(context, node);
    case "extern": {
      const binding = declareName(context, { ...node, kind: "name" }, "const");
      return write(context, binding, builder.intrinsic("extern", at, node.name), at);
    }
    case "import":
      return lowerImport(context, node);
    case "export":
      return lower(context, node.statement);
    case "return":
      return void builder.emit(Op.Return, [node.value ? context.expression(node.value) : constant(null)], at);
    case "break":
      return builder.goTo(scopes.loop.done, at);
    case "continue":
      return builder.goTo(scopes.loop.again, at);
    case "if":
      return lowerIf(context, node, lowerBody);
    case "while":
      return lowerWhile(context, node, lowerBody);
    case "for":
      return lowerFor(context, node, lowerBody);
    case "try":
      return lowerTry(context, node, lowerBody);
    case "match":
      return lowerMatch(context, node, lowerBody);
    default:
    // An enum's cases need no definition, and the file's lowering has taken the test blocks.
  }
}
