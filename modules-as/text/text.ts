/** `search` leaves out a candidate that scores less. */
const MIN_SCORE = 0.5;

class Match {
  constructor(
    public index: i32,
    public text: string,
    public score: f64,
  ) {}
}

/** Scripts count Unicode characters, and AssemblyScript's strings hold UTF-16 units. */
function characters(text: string): i32[] {
  const codes = new Array<i32>(text.length);
  let count = 0;
  for (let i = 0; i < text.length; i += codes[count++] > 0xffff ? 2 : 1) codes[count] = text.codePointAt(i);
  codes.length = count;
  return codes;
}

/** The fewest edits that turn `pattern` into `text`, or with `anywhere` into any part of it. */
function edits(pattern: i32[], text: i32[], anywhere: bool): i32 {
  const length = pattern.length;
  const column = new StaticArray<i32>(length);
  for (let i = 0; i < length; i++) column[i] = i + 1;
  let best = length;
  for (let j = 0; j < text.length; j++) {
    const code = text[j];
    let diagonal = anywhere ? 0 : j;
    let cost = anywhere ? 0 : j + 1;
    for (let i = 0; i < length; i++) {
      const left = unchecked(column[i]);
      cost = min(min(cost, left) + 1, diagonal + (unchecked(pattern[i]) == code ? 0 : 1));
      unchecked((column[i] = cost));
      diagonal = left;
    }
    best = anywhere ? min(best, cost) : cost;
  }
  return best;
}

function scoreFor(edits: i32, length: i32): f64 {
  return length == 0 ? 1 : <f64>(length - edits) / length;
}

/** The Levenshtein distance: the fewest characters to insert, delete or replace to turn one text into the other. */
export function distance(a: string, b: string): i32 {
  return edits(characters(a), characters(b), false);
}

/** From 0 for nothing in common to 1 for equal texts: 1 less the distance over the longer length. */
export function similarity(a: string, b: string): f64 {
  const first = characters(a);
  const second = characters(b);
  return scoreFor(edits(first, second, false), max(first.length, second.length));
}

/** The candidates that contain something like the query, ignoring case, best first, each as {"index", "text", "score"}. */
export function search(query: string, candidates: string[], limit: i64 = 10): Result<Match[]> {
  if (limit < 0) return fail<Match[]>(`limit must not be negative, got ${limit}`);
  const pattern = characters(query.toLowerCase());
  const matches = new Array<Match>();
  for (let i = 0; i < candidates.length; i++) {
    const score = scoreFor(edits(pattern, characters(candidates[i].toLowerCase()), true), pattern.length);
    if (score >= MIN_SCORE) matches.push(new Match(i, candidates[i], score));
  }
  matches.sort((a, b) => {
    if (a.score != b.score) return a.score > b.score ? -1 : 1;
    return a.text.length != b.text.length ? a.text.length - b.text.length : a.index - b.index;
  });
  return ok(matches.slice(0, <i32>min(limit, <i64>matches.length)));
}
