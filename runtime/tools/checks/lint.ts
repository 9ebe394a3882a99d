// What `lint` adds to `check`: Kujo's four rules, which are about tidiness more than mistakes.
import type { Statement } from "../../syntax/tree.js";
import type { Model } from "../program/inference.js";
import { blocksOf, isAttempted, leftmost, type Node } from "../text/walk.js";
import { callSitesOf } from "./invocations.js";
import type { Check, Report } from "./report.js";

const FALLIBLE = new Set(["read_file", "http_get", "parse_json"]);
/** For each annotation, the types of literal that cannot be meant. Kujo fails on these alone, and so passing files still pass. */
const MISMATCHES: Record<string, string[] | undefined> = {
  int: ["string"],
  float: ["string"],
  bool: ["int", "float"],
};

function checkUnusedVariables({ unit: { names, exports, file } }: Model, report: Report): void {
  const words = new Set(file.tokens.all.map(({ text }) => text));
  for (const { name, declared, isGlobal, mentions, writes } of names.bindings) {
    if (!declared || name.startsWith("_") || mentions.length > 1 || (isGlobal && exports.includes(name)))
      continue;
    const [{ at, origin }] = writes;
    if (origin.kind === "extern") continue;
    // The name in a dict pattern is also the key.
    const mayRename = origin.kind !== "key" && !words.has(`_${name}`);
    const fix = {
      start: at,
      end: at,
      text: "_",
      description: "Start the name with '_', to say that this is meant",
    };
    const message = `Variable '${name}' is declared but never used`;
    report.add({
      ...file.tokens.spanAt(at),
      severity: "warning",
      code: "unused-variable",
      message,
      ...(mayRename && { fix }),
    });
  }
}

function leaves(node: Statement): boolean {
  return (
    ["return", "break", "continue"].includes(node.kind) ||
    (node.kind === "expression" && node.value.kind === "throw")
  );
}

function checkUnreachable({ unit: { file } }: Model, report: Report): void {
  const owners = (["function", "while", "for", "if", "match", "try"] as const).flatMap((kind) =>
    file.nodes.of(kind),
  );
  const isHoisted = ({ kind }: Node): boolean =>
    kind.endsWith("-declaration") || kind === "export" || kind.startsWith("test");
  const top = file.tree.body.filter((node) => !isHoisted(node));
  for (const block of [top, ...owners.flatMap(({ node }) => blocksOf(node))]) {
    const last = block.findIndex(leaves);
    const next = last < 0 ? undefined : block.at(last + 1);
    if (!next) continue;
    const { at } =
      next.kind === "assign"
        ? leftmost(next.target)
        : next.kind === "expression"
          ? leftmost(next.value)
          : next;
    report.warn(
      "unreachable-code",
      at,
      "This is never reached, since the statement before it leaves the block",
    );
  }
}

function checkAnnotations(model: Model, report: Report): void {
  const { nodes, tokens } = model.unit.file;
  for (const { node } of nodes.of("declare")) {
    const [colon, annotation, after] = [1, 2, 3].map(
      (steps) => tokens.near(node.pattern.at, steps)?.text ?? "",
    );
    const value = model.valueOf(node.value);
    if (colon !== ":" || !after.endsWith("=") || value?.literal !== node.value) continue;
    if (!Object.hasOwn(MISMATCHES, annotation) || !MISMATCHES[annotation]?.includes(value.type)) continue;
    const severity = node.mutability === "let" ? "error" : "warning";
    const message = `The annotation says ${annotation}, but the value is ${value.type}`;
    report.add({ ...tokens.spanAt(node.value.at), severity, code: "obvious-type-mismatch", message });
  }
}

function checkErrorHandling(model: Model, report: Report): void {
  for (const { path, called, invocation } of callSitesOf(model)) {
    if (!invocation?.callee.category || !FALLIBLE.has(invocation.callee.name)) continue;
    if (isAttempted(path) || path.parent?.node.kind === "propagate") continue;
    report.warn(
      "missing-error-handling-pattern",
      called.at,
      `${invocation.callee.name} may fail, and no 'try' is around it`,
    );
  }
}

export const LINT_CHECKS: readonly Check[] = [
  checkUnusedVariables,
  checkUnreachable,
  checkAnnotations,
  checkErrorHandling,
];
