const ADVICE: [words: string, advice: string][] = [
  ["elif elsif elseif", "Write 'else if'."],
  ["def fn fun function", "A function starts with 'func'."],
  ["var val local", "Declare a variable with 'let' or 'mut'."],
  ["catch", "Write 'except'."],
  ["switch", "Write 'match'."],
  ["class", "Write 'struct'."],
  ["and", "Write '&&'."],
  ["or", "Write '||'."],
  ["not", "Write '!'."],
  ["True", "Write 'true'."],
  ["False", "Write 'false'."],
  ["nil undefined NULL", "Write 'null'."],
  ["this", "A method's receiver is 'self'."],
];

/** What to write in place of another language's word. */
export const FOREIGN_WORDS: ReadonlyMap<string, string> = new Map(
  ADVICE.flatMap(([words, advice]) => words.split(" ").map((word) => [word, advice] as const)),
);
