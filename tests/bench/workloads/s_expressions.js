let seed = 77;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const NAMES = ["define", "lambda", "if", "add", "first", "rest", "x", "count"];
function writeItem(depth) {
  const kind = roll(10);
  if (depth > 0 && kind < 7) {
    const parts = [];
    for (let left = 1 + roll(5); left > 0; left--) parts.push(writeItem(depth - 1));
    return "(" + parts.join(" ") + ")";
  }
  if (kind % 3 === 0) return String(roll(10000));
  if (kind % 3 === 1) return NAMES[roll(8)];
  return `"the ${NAMES[roll(8)]} one"`;
}
const isDigit = (c) => c >= "0" && c <= "9";
class Parser {
  constructor(source) {
    this.source = source;
    this.at = 0;
  }
  list() {
    const children = [];
    while (this.at < this.source.length) {
      const c = this.source[this.at];
      if (c === ")") {
        this.at++;
        return { kind: "list", value: children };
      }
      if (c === " ") this.at++;
      else children.push(this.item());
    }
    throw new Error("a list is not closed");
  }
  item() {
    const { source } = this;
    const start = this.at++;
    const c = source[start];
    if (c === "(") return this.list();
    if (c === '"') {
      while (this.at < source.length && source[this.at] !== '"') this.at++;
      if (this.at === source.length) throw new Error("a string is not closed");
      return { kind: "text", value: source.slice(start + 1, this.at++) };
    }
    while (this.at < source.length && source[this.at] !== " " && source[this.at] !== ")") this.at++;
    const word = source.slice(start, this.at);
    return isDigit(c) ? { kind: "number", value: Number(word) } : { kind: "symbol", value: word };
  }
}
function weigh({ kind, value }) {
  switch (kind) {
    case "number":
      return value;
    case "symbol":
      return value.length;
    case "text":
      return 2 * value.length;
    case "list":
      return value.map(weigh).reduce((a, b) => a + b, 1);
  }
}
let weight = 0;
let errors = 0;
for (let i = 0; i < 1200; i++) {
  let source = `(${writeItem(6)})`;
  if (i % 10 === 0) source = source.slice(0, source.length >> 1);
  try {
    weight += weigh(new Parser(source).item());
  } catch (error) {
    errors += error.message.length;
  }
}
console.log(`${weight} ${errors}`);
