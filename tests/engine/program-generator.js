// Random programs that mostly run: every variable keeps to one loose kind, and failures are caught and printed.
import { Random } from "../support/random.js";

const INTS = [
  "0",
  "1",
  "2",
  "-1",
  "3",
  "7",
  "-5",
  "2147483647",
  "94906267",
  "3037000500",
  "9007199254740991",
  "9007199254740992",
  "-9007199254740991",
  "9223372036854775807",
  "-9223372036854775808",
];
const FLOATS = [
  "0.0",
  "-0.0",
  "1.0",
  "2.0",
  "0.5",
  "-1.5",
  "0.1",
  "1e-20",
  "1e300",
  "9007199254740992.0",
  "9007199254740991.0",
];
/** An array holds rows of numbers; a record holds a number `n` and such an array `xs`. */
const KINDS = ["int", "float", "number", "text", "row", "array", "record"];

class Generator extends Random {
  variables = [];
  functions = [];
  count = 0;

  variable(kind) {
    const fitting = this.variables.filter((variable) => variable.kind === kind);
    return fitting.length > 0 ? this.pick(fitting).name : undefined;
  }

  index() {
    return this.pick(["0", "0", "1", "-1", this.variable("int") ?? "1"]);
  }

  place(kind) {
    const inside = (outer, step) => () => this.place(outer)?.concat(step);
    const own = () => this.variable(kind);
    if (kind === "number")
      return this.oneOf(
        own,
        inside("row", `[${this.index()}]`),
        inside("record", this.pick([".n", '["n"]', ".n"])),
      );
    if (kind === "row") return this.oneOf(own, inside("array", `[${this.index()}]`)) ?? own();
    return (kind === "array" && this.oneOf(own, inside("record", ".xs"))) || own();
  }

  call(kind, depth) {
    const fitting = this.functions.filter(({ result }) => result === kind);
    if (fitting.length === 0) return undefined;
    const { name, parameters } = this.pick(fitting);
    return `${name}(${parameters.map((parameter) => this.value(parameter, depth)).join(", ")})`;
  }

  value(kind, depth = 3) {
    const reused =
      depth > 0 && this.below(4) === 0 ? this.call(kind, depth - 1) : this.below(5) < 3 && this.place(kind);
    const of = (inner) => this.value(inner, depth - 1);
    return reused || (depth > 0 ? this.computed(kind, of) : this.literal(kind));
  }

  literal(kind) {
    if (kind === "int") return this.pick(this.below(3) ? INTS.slice(0, 7) : INTS);
    if (kind === "float") return this.pick(FLOATS);
    if (kind === "number") return this.literal(this.pick(["int", "float"]));
    return {
      text: this.pick(['""', '"a"', '"é😀"']),
      row: "[1, 2.5]",
      array: "[[1, 2], [3.0]]",
      record: '{"n": 1, "xs": [[4], [5]]}',
    }[kind];
  }

  computed(kind, of) {
    const operator = this.pick(["+", "-", "*", "/", "%", "+", "-"]);
    const numeric = () => of(this.pick(["int", "float", "number"]));
    const ways = {
      int: [
        () => `(${of("int")} ${operator} ${of("int")})`,
        () => `len(${of(this.pick(["row", "text", "array"]))})`,
        () => `(-(${of("int")}))`,
        () => this.literal(kind),
      ],
      float: [
        () => `(${of("float")} ${operator} ${numeric()})`,
        () => `(${of("int")} ${operator} ${of("float")})`,
        () => `abs(${numeric()})`,
        () => `(-(${of("float")}))`,
      ],
      number: [
        () => `(${numeric()} ${operator} ${numeric()})`,
        numeric,
        () => `(-(${numeric()}))`,
        () => `(null ?? ${numeric()})`,
        () => `get(${of("record")}, "n")`,
      ],
      text: [
        () => `substring(${of("text")} + ${of("text")}, 0, 9)`,
        () => `"<\${${numeric()}}>"`,
        () => `type(${numeric()})`,
        () => `${of("text")}[0]`,
      ],
      row: [
        () => `[${numeric()}, ${numeric()}]`,
        () => `push(${of("row")}, ${numeric()})`,
        () => `map(${of("row")}, func(x) { return x * ${numeric()} })`,
        () => `${of("array")}[0]`,
      ],
      array: [
        () => `[${of("row")}, ${of("row")}]`,
        () => `reverse(${of("array")})`,
        () => `[...take(${of("array")}, 2), ${of("row")}]`,
        () => `${of("array")}.filter(func(r) { return true })`,
        () => `slice(${of("array")}, 0, 2)`,
        () => `pop([[], ${of("array")}])[1]`,
      ],
      record: [
        () => `{"xs": ${of("array")}, "n": ${numeric()}}`,
        () => `Box { n: ${numeric()}, xs: ${of("array")} }`,
        () => `Box { n: 1, xs: ${of("array")} }.with(${of("row")})`,
        () => `(Box { n: 1, xs: ${of("array")} } + ${of("row")})`,
      ],
    };
    return this.oneOf(...ways[kind]);
  }

  condition(depth = 1) {
    const numeric = () => this.value(this.pick(["int", "float", "number"]), 2);
    const any = () => this.value(this.pick(KINDS), 1);
    return this.oneOf(
      () => `${numeric()} ${this.pick(["<", "<=", ">", ">=", "==", "!="])} ${numeric()}`,
      () => `(${any()}) ${this.pick(["==", "!="])} (${any()})`,
      () => `!(${any()})`,
      () =>
        depth > 0 ? `(${this.condition(0)} ${this.pick(["&&", "||"])} ${this.condition(0)})` : `(${any()})`,
    );
  }

  declare(kind) {
    const name = `v${this.count++}`;
    this.variables.push({ name, kind });
    return name;
  }

  /** `open` declares the block's own variables, and gives what comes before its brace. */
  block(depth, open, close = () => "") {
    const [variables, functions] = [this.variables.length, this.functions.length];
    const text = `${open()} {\n${this.times(4, () => this.statement(depth - 1)).join("\n")}\n${close()}}`;
    [this.variables.length, this.functions.length] = [variables, functions];
    return text;
  }

  function(depth) {
    const made = {
      name: `f${this.count++}`,
      parameters: this.times(2, () => this.pick(KINDS)),
      result: this.pick(KINDS),
    };
    const form = this.pick([`func ${made.name}`, `let ${made.name} := func`]);
    const header = () => `${form}(${made.parameters.map((kind) => this.declare(kind)).join(", ")})`;
    const text = this.block(
      depth,
      header,
      () => `${this.below(6) ? "" : "await 0\n"}return ${this.value(made.result, 1)}\n`,
    );
    this.functions.push(made);
    return text;
  }

  change() {
    const kind = this.pick([...KINDS, "row", "array", "number"]);
    const place = this.place(kind);
    if (!place) return `print(${this.condition()})`;
    if (kind === "row" && this.below(2))
      return `${place} = ${this.pick([`push(${place}, `, `${place}.push(`])}${this.value("number", 1)})`;
    if (kind === "array" && this.below(2))
      return `if len(${place}) < 4 { ${place} = push(${place}, ${this.value("row", 1)}) }`;
    return `${place} ${["int", "float", "number"].includes(kind) ? this.pick(["=", "+=", "*="]) : "="} ${this.value(kind)}`;
  }

  statement(depth) {
    const guarded = (code) => `try { ${code} } except e { print(e.message, e.line) }`;
    const kind = this.pick(KINDS);
    const simple = [
      () => guarded(this.change()),
      () => guarded(this.change()),
      () => guarded(this.change()),
      () => guarded(`print(${this.times(3, () => this.value(this.pick(KINDS), 2)).join(", ")})`),
      () => {
        const value = this.value(kind);
        const name = this.declare(kind);
        return `${this.pick(["mut ", "mut ", "mut ", "let "])}${name} := ${this.literal(kind)}\n${guarded(`${name} = ${value}`)}`;
      },
      () => {
        const value = this.variable(kind) ?? this.literal(kind);
        return `${this.pick(["mut ", ""])}${this.declare(kind)} := ${value}`;
      },
    ];
    const compound = [
      () =>
        guarded(`${this.block(depth, () => `if ${this.condition()}`)} ${this.block(depth, () => "else")}`),
      () =>
        this.block(
          depth,
          () => `for ${this.declare("int")} in range(3)`,
          () => this.pick(["", "", `${guarded(`if ${this.condition()} { break }`)}\n`]),
        ),
      () => {
        const source = this.place("array") ?? this.literal("array");
        return guarded(this.block(depth, () => `for ${this.declare("row")} in ${source}`));
      },
      () => {
        const subject = this.value(kind, 1);
        return guarded(
          `match Some(${subject}) { ${this.block(depth, () => `case Some(${this.declare(kind)}):`)} }`,
        );
      },
      () => this.function(depth),
      () => this.function(depth),
    ];
    return this.oneOf(...simple, ...(depth > 0 ? compound : []));
  }
}

const BOX = `struct Box {
  n, xs
  func with(self, row) { self.xs[0] = row  return self }
  func op_add(self, row) { self.xs = push(self.xs, row)  return self }
}`;

export function randomProgram(seed) {
  const generator = new Generator(seed);
  const start = KINDS.map((kind) => `mut ${generator.declare(kind)} := ${generator.literal(kind)}`);
  const body = Array.from({ length: 14 }, () => generator.statement(2));
  const lines = [...start, ...body, `print(${generator.variables.map(({ name }) => name).join(", ")})`];
  // Globals and locals are compiled differently.
  return [BOX, ...(seed % 2 ? lines : ["func main() {", ...lines, "}", "main()"])].join("\n");
}
