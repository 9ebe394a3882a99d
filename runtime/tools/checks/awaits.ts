// Promises that are used as if they were their results.
import type { Expression } from "../../syntax/tree.js";
import type { Model } from "../program/inference.js";
import { callSitesOf, type CallSite } from "./invocations.js";
import type { Check } from "./report.js";

/** These take anything, and show or convert it. */
const SHOWING = new Set(
  "print println eprint format printf to_string str to_int to_float to_json to_json_pretty len assert assert_equal".split(
    " ",
  ),
);

/** The expressions whose value is looked into. */
function* consumed(model: Model): Generator<Expression> {
  const { nodes } = model.unit.file;
  for (const { node } of nodes.of("binary")) {
    const sides = [node.left, node.right];
    const isNullTest = sides.some((side) => side.kind === "literal" && side.value === null);
    if (node.operator !== "|>" && node.operator !== "??" && !isNullTest) yield* sides;
  }
  for (const { node } of nodes.of("unary")) yield node.operand;
  for (const { node } of nodes.of("index")) yield* [node.object, node.key];
  for (const { node } of nodes.of("template")) yield* node.parts;
  for (const { node } of nodes.of("if")) yield* node.branches.map(({ condition }) => condition);
  for (const { node } of nodes.of("while")) if (node.condition) yield node.condition;
  for (const { node } of nodes.of("for")) yield node.source;
  for (const { node } of nodes.of("match")) yield node.subject;
  for (const { node } of nodes.of("assign")) if (node.operator) yield node.value;
  for (const { node } of [...nodes.of("spread"), ...nodes.of("propagate"), ...nodes.of("destructure")])
    yield node.value;
  for (const { node } of nodes.of("declare")) if (node.pattern.kind.endsWith("-pattern")) yield node.value;
  for (const { node } of nodes.of("member")) {
    const first = model.unit.builtins.get(node.name)?.value()?.callee?.parameters[0]?.types;
    if (!first?.includes("promise") && !first?.includes("any")) yield node.object;
  }
  for (const { invocation } of callSitesOf(model)) {
    if (!invocation || invocation.callee.literal) continue;
    const { name, parameters } = invocation.callee;
    yield* invocation.args.filter((_, i) => {
      const types = parameters[Math.min(i, parameters.length - 1)]?.types ?? ["any"];
      return SHOWING.has(name) || !(types.includes("any") || types.includes("promise"));
    });
  }
}

/** An async function without a result may well be started and left to run. */
function isDropped({ unit }: Model, { path, invocation }: CallSite): boolean {
  if (path.parent?.node.kind !== "expression" || invocation?.callee.result()?.type !== "promise")
    return false;
  const { file, literal } = invocation.callee;
  const frame = file && literal && unit.program.get(file.path)?.names.frames.get(literal);
  return !frame || frame.results.some((result) => result !== undefined);
}

export const checkAwaits: Check = (model, report) => {
  const sites = callSitesOf(model);
  const isAsync = ({ invocation }: CallSite): boolean => invocation?.callee.result()?.type === "promise";
  if (!sites.some(isAsync)) return;
  const warn = (node: Expression, problem: string): void => {
    const named = node.kind === "call" ? node.callee : node;
    const what = "name" in named ? `'${named.name}'` : "This";
    report.warn(
      "missing-await",
      named.at,
      `${what} ${node.kind === "name" ? "is" : "gives"} a promise, ${problem}`,
      "Put 'await' before it.",
    );
  };
  for (const node of new Set(consumed(model)))
    if (model.valueOf(node)?.type === "promise") warn(node, "which is used as if it were its result");
  for (const site of sites) if (isDropped(model, site)) warn(site.path.node, "and nothing waits for it");
};
