// Finds the variables that hold one type all their life, so that their checks and boxes can be left out.
import { isFloat, isInt } from "../values/numbers.js";
import { forEachStep, type Routine, type StaticType, type Term, type Variable } from "./plan.js";

const RESULT_TYPES = new Set(["int", "float", "string", "bool", "null", "array", "dict"]);

type Lookup = (term: Term) => StaticType | undefined;

/** The type that the term has if it does not fail. Undefined means that nothing is known yet. */
function derive(
  term: Term,
  typeOf: Lookup,
  variableType: (variable: Variable) => StaticType | undefined,
): ReturnType<Lookup> {
  switch (term.kind) {
    case "constant": {
      const { value } = term;
      if (typeof value === "string") return "string";
      if (typeof value === "boolean") return "bool";
      return value === null ? "null" : isInt(value) ? "int" : isFloat(value) ? "float" : "any";
    }
    case "read":
      // An unset variable may stand for a builtin or a global of the same name.
      return term.mayBeUnset ? "any" : variableType(term.variable);
    case "keep":
      return typeOf(term.value);
    case "negate": {
      const operand = typeOf(term.operand);
      return operand === undefined || operand === "int" || operand === "float" ? operand : "any";
    }
    case "arithmetic": {
      // Only a struct on the left can overload an operator.
      const left = typeOf(term.left);
      if (left !== "int") return left === undefined || left === "float" || left === "string" ? left : "any";
      const right = typeOf(term.right);
      return right === undefined || right === "int" || right === "float" ? right : "any";
    }
    case "not": {
      const operand = typeOf(term.operand);
      return operand === "any" ? "any" : "bool";
    }
    case "comparison":
    case "truth":
    case "and":
    case "or":
    case "is-set":
      return "bool";
    case "display":
      return "string";
    case "array":
      return "array";
    case "record":
      return term.struct === undefined ? "dict" : "any";
    case "builtin":
      return resultType(term.builtin.signature.result.text);
    default:
      return "any";
  }
}

export function resultType(text: string): StaticType {
  return text === "int64" ? "int" : RESULT_TYPES.has(text) ? (text as StaticType) : "any";
}

function isComputed(term: Term): boolean {
  return (
    term.kind === "arithmetic" ||
    (term.kind === "read" && term.variable.computed) ||
    (term.kind === "keep" && isComputed(term.value))
  );
}

/** Sets `type` on the routine's variables. It assumes the best of each, and widens until nothing changes. */
export function inferTypes(routine: Routine): void {
  const sources: [Variable, Term | StaticType][] = routine.parameters.map((parameter) => [parameter, "any"]);
  forEachStep(routine.body, (step) => {
    if (step.kind === "assign") sources.push([step.variable, step.value]);
    else if (step.kind === "each") sources.push([step.item, step.range ? "int" : "any"]);
    else if (step.kind === "try") sources.push([step.error, "any"]);
    else if ("result" in step) sources.push([step.result, "any"]);
    else if (step.kind === "update" && step.path.length === 0) {
      sources.push([step.root.variable, resultType(step.builtin.signature.result.text)]);
    }
  });

  const assigned = new Set(sources.map(([variable]) => variable));
  const types = new Map<Variable, StaticType>();
  const variableType = (variable: Variable): StaticType | undefined =>
    variable.captured || variable.shadowed || !assigned.has(variable) ? "any" : types.get(variable);
  const guess: Lookup = (term) => derive(term, guess, variableType);

  // Real code settles in a few rounds. Code built to need thousands is simply left untyped.
  for (let round = 0; round < 32; round++) {
    let changed = false;
    for (const [variable, source] of sources) {
      const before = variableType(variable);
      const type = before === "any" || typeof source === "string" ? (source as StaticType) : guess(source);
      if (before === "any" || type === undefined || type === before) continue;
      types.set(variable, before === undefined ? type : "any");
      changed = true;
    }
    if (changed) continue;
    for (const variable of routine.variables) variable.type = variableType(variable) ?? "any";
    for (const [variable, source] of sources) {
      const isPlain =
        routine.suggestsFloats && variable.type === "any" && !variable.captured && !variable.shadowed;
      if (
        isPlain &&
        typeof source !== "string" &&
        (variable.isOperand || isComputed(source)) &&
        guess(source) !== "string"
      )
        variable.computed = true;
    }
    return;
  }
}
