import { findBuiltin } from "../modules/library.js";
import type { Expression, FunctionLiteral, Statement, Tree } from "../syntax/tree.js";
import { Builtin } from "../values/builtin.js";

/** Stands for every function that is a value or a method, and so may be what any unknown callee is. */
const INDIRECT = "";
const TOP_LEVEL = "<top level>";

function neverCallsBack(name: string): boolean {
  const builtin = findBuiltin(name);
  return builtin instanceof Builtin && !builtin.callsBack;
}

/** For each declared function, and for INDIRECT, the others that it may call. */
function callGraph(body: readonly Statement[]): Map<string, string[]> {
  const called = new Map([INDIRECT, TOP_LEVEL].map((name) => [name, new Set<string>()]));
  /** Names used other than as a callee, so variables and parameters too. */
  const read = new Set<string>();

  function visit(part: unknown, caller: string): void {
    if (typeof part !== "object" || part === null) return;
    const node = part as Expression | Statement;
    const calls = called.get(caller) as Set<string>;
    if (node.kind === "function-declaration") return enter(node.value, node.value.name);
    if (node.kind === "function") return enter(node, INDIRECT);
    if (node.kind === "call" && node.callee.kind === "name") {
      calls.add(node.callee.name);
      return visit(node.args, caller);
    }
    if (node.kind === "name") read.add(node.name);
    if (node.kind === "call" || (node.kind === "binary" && node.operator === "|>")) calls.add(INDIRECT);
    for (const child of Object.values(node)) visit(child, caller);
  }

  function enter({ name, body }: FunctionLiteral, caller: string): void {
    const calls = called.get(caller) ?? new Set();
    // An overloaded operator is called without a call being written.
    if (name.startsWith("op_")) calls.add(INDIRECT);
    called.set(caller, calls);
    visit(body, caller);
  }

  visit(body, TOP_LEVEL);
  for (const name of read) if (called.has(name)) called.get(INDIRECT)?.add(name);
  const resolve = (name: string): string[] => {
    if (called.has(name)) return [name];
    return read.has(name) || !neverCallsBack(name) ? [INDIRECT] : [];
  };
  return new Map(Array.from(called, ([caller, names]) => [caller, Array.from(names).flatMap(resolve)]));
}

/** Whether a file's calls may nest deeply. It goes by names alone, and leans towards yes. */
export function mayRecurse({ body }: Tree): boolean {
  const graph = callGraph(body);
  // Each round takes away the functions that call nothing that is left. A cycle never goes.
  for (let depth = 0; depth < 32 && graph.size > 0; depth++) {
    const leaves = Array.from(graph).filter(([, callees]) => !callees.some((callee) => graph.has(callee)));
    for (const [name] of leaves) graph.delete(name);
  }
  return graph.size > 0;
}
