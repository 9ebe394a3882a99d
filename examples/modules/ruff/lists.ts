/** The items for which the script's function returns true. */
export function keep(items: Value[], test: Func): Value[] {
  const kept = new Array<Value>();
  for (let i = 0; i < items.length; i++) if (test.call(items[i]).to<bool>()) kept.push(items[i]);
  return kept;
}

/** Adds any number of numbers. */
export function sum(...numbers: f64[]): f64 {
  return numbers.reduce((total, number) => total + number, 0.0);
}

/** Joins words, with a comma unless told otherwise. */
export function join(words: string[], separator: string = ", "): string {
  return words.join(separator);
}

/** The first character of a string, or the first item of an array. */
export function first(value: Value): Value {
  if (value.tag == Tag.STRING) return Value.from(value.to<string>().charAt(0));
  if (value.tag == Tag.ARRAY && value.length > 0) return value.at(0);
  return Value.error("first needs a string or an array with items");
}

/** Gives the lines of a text one at a time. */
@object
export class Reader {
  private lines: string[];

  constructor(text: string) {
    this.lines = text.split("\n").reverse();
  }

  read_line(): string | null {
    return this.lines.length > 0 ? this.lines.pop() : null;
  }
}
