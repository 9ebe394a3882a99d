// Parses a file again after an edit. Only the top-level statements around the edit are read; the rest are taken from the
// earlier parse, and those that follow the edit are moved. Where that might give another result, it declines.
import type { Token } from "../../syntax/lexer.js";
import { checkLength } from "../../syntax/parser.js";
import { Source } from "../../syntax/source.js";
import type { Statement } from "../../syntax/tree.js";
import { countBelow } from "../../values/sorting.js";
import { mayMendElseIf } from "./mend-tokens.js";
import { offsetOf, parseTolerantly, type Parse } from "./recovery.js";
import { indexAt } from "./tokens.js";

/** More tokens than the parser looks ahead, to tell where a statement ends. */
const MARGIN = 4;

interface Placed {
  at: number;
  end?: number;
}

/** The stretch of `before` that `after` has something else in place of. */
function changedPart(before: string, after: string): { start: number; end: number } {
  const most = Math.min(before.length, after.length);
  let start = 0;
  while (start < most && before.charCodeAt(start) === after.charCodeAt(start)) start++;
  let kept = 0;
  while (
    kept < most - start &&
    before.charCodeAt(before.length - 1 - kept) === after.charCodeAt(after.length - 1 - kept)
  )
    kept++;
  return { start, end: before.length - kept };
}

/** Whether a bracket starts a pattern, or indexes the line above, depends on all that is in it. */
function isSureStart({ startsLine, kind }: Token): boolean {
  return startsLine && kind !== "symbol";
}

/** A statement is moved at every keystroke above it, so its parts are listed once. */
const listed = new WeakMap<Statement, Placed[]>();

function placedIn(statement: Statement): Placed[] {
  const known = listed.get(statement);
  if (known) return known;
  const parts = new Set<object>([statement]);
  // A Set's iterator also visits what is added while it runs.
  for (const part of parts)
    for (const inner of Object.values(part)) if (typeof inner === "object" && inner) parts.add(inner);
  const placed = Array.from(parts).filter(
    (part): part is Placed => "at" in part && typeof part.at === "number",
  );
  listed.set(statement, placed);
  return placed;
}

function moveStatement(statement: Statement, by: number): void {
  const placed = placedIn(statement);
  for (let i = 0; i < placed.length; i++) {
    const part = placed[i];
    part.at += by;
    if (part.end !== undefined) part.end += by;
  }
}

function moveTokens(tokens: readonly Token[], by: number): void {
  for (let i = 0; i < tokens.length; i++) {
    const { parts } = tokens[i];
    (tokens[i] as Placed).at += by;
    for (let part = 1; parts && part < parts.length; part += 2) moveTokens(parts[part] as Token[], by);
  }
}

/** If this gives a parse, the earlier one is spent: the two share tokens and nodes, which have the new text's offsets. */
export function reparse(earlier: Parse, earlierText: string, source: Source): Parse | undefined {
  const { tokens, starts, broken, tree } = earlier;
  const { text } = source;
  if (!earlier.isLocal) return undefined;
  checkLength(source);
  const changed = changedPart(earlierText, text);
  const by = text.length - earlierText.length;
  const tokenOf = (statement: number): number => indexAt(tokens, starts[statement] ?? Infinity);

  // The statements from `first` up to `next` are replaced. Those up to `last` are read too, to see that they still start where they did.
  const firstTouched = indexAt(tokens, Math.min(changed.start, ...broken.map(({ start }) => start)));
  let first = countBelow(starts, tokens[firstTouched - MARGIN]?.at ?? 0) - 1;
  while (first >= 0 && !isSureStart(tokens[tokenOf(first)])) first--;
  const next = countBelow(starts, Math.max(changed.end, ...broken.map(({ end }) => end)));
  let last = next;
  while (last < starts.length && tokenOf(last) < tokenOf(next) + 2 * MARGIN) last++;

  const from = starts[first] ?? 0;
  const until = starts[next] ?? Infinity;
  const cut = last < starts.length ? starts[last] + by : text.length;
  const part = parseTolerantly(new Source(source.name, text.slice(0, cut)), from);
  if (!part.isLocal || (part.errors.length > 0 && mayMendElseIf(text))) return undefined;
  const lastSure = cut === text.length ? Infinity : (part.tokens.at(-MARGIN - 1)?.at ?? -1);
  if (part.errors.some((error) => offsetOf(error) > lastSure)) return undefined;

  const hasTail = next < starts.length;
  const statementCount = hasTail ? part.starts.indexOf(until + by) : part.starts.length;
  const tokenCount = hasTail ? indexAt(part.tokens, until + by) : part.tokens.length;
  if (statementCount < 0 || part.broken.some(({ end }) => end > until + by)) return undefined;
  const tailTokens = hasTail ? tokens.slice(tokenOf(next)) : [];
  if (hasTail && part.tokens[tokenCount].startsLine !== tailTokens[0].startsLine) return undefined;

  const spliced = <Item extends Placed>(old: readonly Item[], fresh: readonly Item[]): Item[] => [
    ...old.filter(({ at }) => at < from),
    ...fresh.filter(({ at }) => at < until + by),
    ...old.filter(({ at }) => at >= until),
  ];
  const imports = spliced(tree.imports, part.tree.imports);
  const externs = spliced(tree.externs, part.tree.externs);
  const headCount = Math.max(first, 0);
  const headTokens = tokens.slice(0, first < 0 ? 0 : tokenOf(first));
  const tail = tree.body.slice(next);
  if (by !== 0) {
    moveTokens(tailTokens, by);
    for (const statement of tail) moveStatement(statement, by);
  }
  return {
    ...part,
    tree: {
      body: tree.body.slice(0, headCount).concat(part.tree.body.slice(0, statementCount), tail),
      imports,
      externs,
    },
    tokens: headTokens.concat(part.tokens.slice(0, tokenCount), tailTokens),
    starts: starts.slice(0, headCount).concat(
      part.starts.slice(0, statementCount),
      starts.slice(next).map((start) => start + by),
    ),
  };
}
