// Plans and regions as text.
import { Op } from "../../runtime/analysis/plan.js";
import { display } from "../../runtime/values/display.js";

function variableText({ name, id, value }) {
  if (id >= 0) return name || `%${id}`;
  return typeof value === "string" ? JSON.stringify(value) : display(value);
}

function handoverText(handover) {
  if (!handover) return "";
  const { holders } = handover;
  return !holders
    ? "shared "
    : holders.length > 0
      ? `moved(${holders.map(variableText).join(" ")}) `
      : "moved ";
}

function stepText(step, pc, ownership, textOf = variableText) {
  const { op, name, detail, access, result } = step;
  const subject = op === Op.Get || op === Op.Reach || op === Op.Put ? access : (detail?.name ?? name);
  const exposed = ownership?.exposed[pc];
  const words = [
    result && `${handoverText(ownership?.results[pc])}${textOf(result)} =`,
    Op[op].toLowerCase(),
    subject,
    step.args.map((arg, i) => handoverText(ownership?.args[pc][i]) + textOf(arg)).join(", "),
    exposed && `(exposes ${exposed.map(variableText).join(" ")})`,
  ];
  return words.filter(Boolean).join(" ");
}

export function routineText({ name = "top", code, arity }, ownership) {
  const parameters = code.variables
    .slice(0, arity)
    .map((parameter, i) => (ownership?.onlyReads[i] === false ? "owned " : "") + parameter.name);
  const lines = code.steps.map((step, pc) => {
    const target = step.target < 0 ? "" : ` ${step.op === Op.Tick ? "until" : "->"} ${step.target}`;
    return `${String(pc).padStart(4)}  ${stepText(step, pc, ownership)}${target}${step.handler < 0 ? "" : ` except ${step.handler}`}`;
  });
  return [`${name}(${parameters.join(", ")})`, ...lines].join("\n");
}

export function titleOf({ root, entry, takesFrame }) {
  const { routine, unit } = root.body;
  const { line } = unit.source.locate(takesFrame ? routine.code.steps[entry].at : routine.at);
  return `\n// ${routine.name ?? "top"}, ${takesFrame ? `from step ${entry}` : "whole"}, line ${line}`;
}

function labelNames() {
  const names = new Map();
  return (label) => names.get(label) ?? names.set(label, `L${names.size}`).get(label);
}

export function regionText({ nodes }) {
  const nameOf = labelNames();
  const textOf = (node) => {
    const { kind, scope, label, pc, step, target } = node;
    if (label) return `${kind} ${nameOf(label)}`;
    const margin = "  ".repeat(scope.level + 1);
    if (kind !== "step") return `${margin}${kind}${kind === "leave" ? ` at ${pc}` : ""}`;
    const typed = (variable) =>
      [variableText(variable), scope.locals.get(variable)?.type].filter(Boolean).join(":");
    return `${margin}${stepText(step, pc, scope.ownership, typed)}${target ? ` -> ${nameOf(target)}` : ""}`;
  };
  return nodes.map(textOf).join("\n");
}

export function linesText(lines) {
  const nameOf = labelNames();
  const textOf = ({ kind, label, condition }) =>
    `${kind} ${nameOf(label)}${condition ? ` if ${condition}` : ""}`;
  return lines.map((line) => (typeof line === "string" ? `  ${line}` : textOf(line))).join("\n");
}

export function constantsText(constants) {
  const describe = (value) =>
    typeof value === "string"
      ? JSON.stringify(value)
      : value.routine?.name || value.name || value.constructor.name;
  return Array.from(constants, ([value, name]) => `// ${name}: ${describe(value)}`).join("\n");
}
