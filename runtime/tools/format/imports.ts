// Sorts the imports that a file starts with. A module runs when it is imported, so that is done only where it cannot show.
import { ScriptError } from "../../syntax/errors.js";
import { withoutExport, type Import } from "../../syntax/tree.js";
import { importedName } from "../../syntax/file-bindings.js";
import { Unit } from "../program/unit.js";
import { forEachPart, type Node } from "../text/walk.js";
import type { Piece } from "./pieces.js";

/** One import, with the rest of its line. */
interface Entry {
  readonly request: Import;
  readonly pieces: Piece[];
}

const ACTING = new Set([
  "call",
  "await",
  "spawn",
  "throw",
  "propagate",
  "struct",
  "binary",
  "if",
  "while",
  "for",
  "try",
  "match",
]);

/** Whether running the file does more than define things. */
function acts({ file }: Unit): boolean {
  const pending: Node[] = file.tree.body.map(withoutExport);
  for (const node of pending) {
    const isArithmetic = node.kind === "binary" && node.operator !== "|>";
    if (ACTING.has(node.kind) && !isArithmetic) return true;
    if (node.kind !== "function") forEachPart(node, (part) => pending.push(part));
  }
  return file.errors.length > 0;
}

function hasDuplicates(names: readonly string[]): boolean {
  return new Set(names).size < names.length;
}

function mayReorder(unit: Unit, requests: readonly Import[]): boolean {
  const reached = new Set(requests.map(({ module }) => unit.targets.get(module)));
  // A Set's iterator also visits what is added while it runs.
  for (const target of reached)
    if (target instanceof Unit) for (const next of target.targets.values()) reached.add(next);
  if (Array.from(reached).some((target) => target instanceof ScriptError)) return false;
  const units = Array.from(reached).filter((target) => target instanceof Unit);
  const bound = requests.flatMap((request) => {
    const target = unit.targets.get(request.module);
    const exported = target instanceof Unit && !request.alias ? target.exports : [];
    return [...new Set(request.names?.map(({ name }) => name) ?? [importedName(request), ...exported])];
  });
  // Of two structs with one name, a literal means the one that was declared last.
  const structs = units.flatMap(({ file }) =>
    file.nodes.of("struct-declaration").map(({ node }) => node.name),
  );
  return units.filter(acts).length <= 1 && !hasDuplicates(bound) && !hasDuplicates(structs);
}

function sortRun(unit: Unit, run: readonly Entry[]): Piece[] {
  const keyOf = ({ pieces }: Entry): string =>
    pieces.map(({ text, gap }, i) => (i > 0 ? gap : "") + text).join("");
  const sorted = run.toSorted((a, b) => Number(keyOf(a) > keyOf(b)) - Number(keyOf(a) < keyOf(b)));
  const moves = sorted.some((entry, i) => entry !== run[i]);
  if (
    !moves ||
    !mayReorder(
      unit,
      run.map(({ request }) => request),
    )
  )
    return run.flatMap(({ pieces }) => pieces);
  const { breaks } = run[0].pieces[0];
  sorted.forEach(({ pieces }, i) => (pieces[0].breaks = i === 0 ? breaks : 1));
  return sorted.flatMap(({ pieces }) => pieces);
}

/** A blank line or a line of comment ends a run, and each run is sorted alone. */
export function sortImports(unit: Unit, pieces: readonly Piece[]): Piece[] {
  const { tree, tokens } = unit.file;
  const runs: (Entry[] | Piece)[] = [];
  let index = 0;
  for (const request of tree.body) {
    if (request.kind !== "import") break;
    while (pieces[index].role === "comment") runs.push(pieces[index++]);
    const lastAt = tokens.lastOf(request).at;
    let end = index;
    while (end < pieces.length && (pieces[end].at <= lastAt || pieces[end].breaks === 0)) end++;
    const line = pieces.slice(index, end);
    const sharesLine = line.some(({ at, role, text }) => at > lastAt && role !== "comment" && text !== ";");
    if (sharesLine || (index > 0 && line[0].breaks === 0) || line[0].text === ";") break;
    const run = runs.at(-1);
    if (Array.isArray(run) && line[0].breaks === 1) run.push({ request, pieces: line });
    else runs.push([{ request, pieces: line }]);
    index = end;
  }
  return runs.flatMap((run) => (Array.isArray(run) ? sortRun(unit, run) : [run])).concat(pieces.slice(index));
}
