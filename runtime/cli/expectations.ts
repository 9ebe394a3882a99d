/** What a script's own comments say that running it gives. */
export interface Expectations {
  /** `# expect:` lines, which together are all of standard output. `at` is the comment's offset. */
  readonly lines: readonly { text: string; at: number }[];
  /** `# error:` texts, which standard error contains. */
  readonly errors: readonly string[];
  /** `# exit:` */
  readonly status: number | undefined;
}

export interface Outcome {
  readonly stdout: string;
  readonly stderr: string;
  readonly status: number;
}

/** Strings are matched so as to be passed over. The lexer would not do: a test may expect a syntax error. */
const STRING_OR_COMMENT = /"(?:\\.|[^"\\\r\n])*"|(?:#|\/\/)[^\r\n]*/g;
const MARK = /(?:#|\/\/) ?(expect|error|exit(?=: ?\d+\s*$)): ?(.*)/s;

/** Undefined if the script has no such comments. */
export function expectationsIn(source: string): Expectations | undefined {
  const marks = Array.from(source.matchAll(STRING_OR_COMMENT)).flatMap(({ 0: found, index: at }) => {
    const [, word, text] = (!found.startsWith('"') && MARK.exec(found)) || [];
    return word ? [{ word, text, at }] : [];
  });
  const all = (wanted: string): typeof marks => marks.filter(({ word }) => word === wanted);
  if (marks.length === 0) return undefined;
  const [exit] = all("exit");
  return {
    lines: all("expect"),
    errors: all("error").map(({ text }) => text.trimEnd()),
    status: exit && Number(exit.text),
  };
}

/** The first way in which the outcome is not as expected. `placeOf` words an offset in the script. */
export function mismatch(
  { lines, errors, status }: Expectations,
  outcome: Outcome,
  placeOf: (offset: number) => string,
): string | undefined {
  const wanted = status ?? (errors.length > 0 ? outcome.status : 0);
  if (outcome.status !== wanted) return `ended with status ${outcome.status}, expected ${wanted}`;
  const absent = errors.find((text) => !outcome.stderr.includes(text));
  if (absent !== undefined) return `standard error lacks ${JSON.stringify(absent)}`;

  const printed = outcome.stdout === "" ? [] : outcome.stdout.replace(/\r?\n$/, "").split(/\r?\n/);
  // Editors strip the ends of lines, in comments too.
  const wrong = lines.findIndex(({ text }, index) => printed.at(index)?.trimEnd() !== text.trimEnd());
  if (wrong >= 0) {
    const got = wrong < printed.length ? JSON.stringify(printed[wrong]) : "no more output";
    return `${placeOf(lines[wrong].at)}: expected ${JSON.stringify(lines[wrong].text)}, got ${got}`;
  }
  return printed.length > lines.length
    ? `unexpected output ${JSON.stringify(printed[lines.length])}`
    : undefined;
}
