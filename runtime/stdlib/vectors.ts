import { fail } from "../syntax/errors.js";
import { native } from "../values/builtin.js";
import { Dict } from "../values/dict.js";
import { List } from "../values/list.js";
import { reserveItems, spend } from "../values/meter.js";
import { float, isNumber, toDouble } from "../values/numbers.js";
import type { Value } from "../values/value.js";
import { reserveLists } from "./support/lists.js";

/** A dict of two entries takes about as much memory as an array of this length. */
const RESULT_ITEMS = 24;

function refuse(builtin: string, problem: string): never {
  fail("INVALID_ARGUMENT", `${builtin}() ${problem}`);
}

function vector(builtin: string, name: string, value: Value): number[] {
  if (!(value instanceof List)) refuse(builtin, `expects '${name}' to be an array of finite numbers`);
  spend(1 + (value.items.length >> 1));
  return value.items.map((item, index) => {
    if (!isNumber(item)) refuse(builtin, `expects ${name}[${index}] to be a finite number`);
    return Number.isFinite(toDouble(item))
      ? toDouble(item)
      : refuse(builtin, `expects ${name}[${index}] to be finite`);
  });
}

function finite(builtin: string, result: number): number {
  return Number.isFinite(result) ? result : refuse(builtin, "result is not finite; reduce input magnitude");
}

function dot(a: number[], b: number[]): number {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

function norm(a: number[]): number {
  return Math.sqrt(dot(a, a));
}

function cosine(a: number[], b: number[]): number {
  const [normA, normB] = [norm(a), norm(b)];
  return normA === 0 || normB === 0 ? 0 : Math.max(-1, Math.min(1, dot(a, b) / (normA * normB)));
}

function measure(builtin: string, left: List, right: List, formula: typeof dot): number {
  const [a, b] = [vector(builtin, "a", left), vector(builtin, "b", right)];
  if (a.length !== b.length) {
    refuse(builtin, `dimension mismatch: left has ${a.length} dimensions but right has ${b.length}`);
  }
  return finite(builtin, formula(a, b));
}

function normalize(list: List): List {
  const a = vector("vec_normalize", "a", list);
  const length = finite("vec_normalize", norm(a));
  return new List(a.map((part) => float(length === 0 ? 0 : part / length)));
}

function topK(queryList: List, { items: rows }: List, count: number): List {
  const query = vector("vec_top_k", "query", queryList);
  if (count < 0) refuse("vec_top_k", "expects 'k' to be a non-negative integer");
  reserveItems(3 * rows.length);
  const scores = rows.map((item, index) => {
    const row = vector("vec_top_k", `matrix[${index}]`, item);
    if (row.length === query.length) return finite("vec_top_k", cosine(query, row));
    refuse(
      "vec_top_k",
      `dimension mismatch: query has ${query.length} dimensions but matrix row ${index} has ${row.length}`,
    );
  });
  const best = Array.from(scores.keys())
    .sort((a, b) => (spend(1), scores[b] - scores[a]))
    .slice(0, count);
  reserveLists(best.length, RESULT_ITEMS);
  return new List(best.map((index) => Dict.of({ index, score: float(scores[index]) })));
}

export const vectors = [
  native("vec_dot(a: array, b: array) -> float", "The dot product.", (a, b) => measure("vec_dot", a, b, dot)),
  native(
    "vec_cosine(a: array, b: array) -> float",
    "The cosine of the angle between two vectors, or 0 if one is zero.",
    (a, b) => measure("vec_cosine", a, b, cosine),
  ),
  native("vec_norm(a: array) -> float", "The Euclidean length.", (a) =>
    finite("vec_norm", norm(vector("vec_norm", "a", a))),
  ),
  native(
    "vec_normalize(a: array) -> array",
    "The vector scaled to length 1. A zero vector stays zero.",
    normalize,
  ),
  native(
    "vec_top_k(query: array, matrix: array, k: int) -> array",
    "`{index, score}` for the `k` rows nearest the query by cosine, best first.",
    topK,
  ),
];
