// Random programs that run in a loop, so that every tier of the engine meets them. Most failures are caught and printed.
import { Expressions, KINDS } from "./expressions.js";

class Programs extends Expressions {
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
    if (this.below(2)) made.parameters[0] = made.result;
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

  /** Takes the value out of its place and puts it back, with something on the way that may fail or look. */
  passing(kind, place) {
    const number = () => this.value("number", 1);
    const meanwhile = () =>
      this.pick([
        "",
        "",
        `failing(round)`,
        `show(${this.value(this.pick(KINDS), 1)})`,
        this.call("int", 1) ?? "",
      ]);
    const name = `v${this.count++}`;
    const takers = this.functions.filter(
      ({ result, parameters }) => result === kind && parameters[0] === kind,
    );
    const ways = {
      row: [
        () => `${place} = changed(${place}, ${this.index()}, ${number()})`,
        () =>
          `mut ${name} := ${place}\n${name} = push(${name}, ${number()})\n${meanwhile()}\n${place} = ${name}`,
        () => `let [${name}, last] := pop(${place})\n${meanwhile()}\n${place} = ${name}`,
        () => `let [first, ...${name}] := ${place}\n${place} = push(${name}, first ?? 1)`,
        () => `let ${name} := wrapped(${place}, round)\n${meanwhile()}\n${place} = ${name}["row"]`,
        () =>
          `match checked(${place}, round) { case Ok(${name}): { ${place} = ${name} } case Err(why): { print(why) } }`,
        () => `${place} = ${this.pick(["slice", "slice"])}(${place}, 1, len(${place}))`,
      ],
      array: [
        () => `${place} = beside(${place}, ${place}[${this.index()}], round)`,
        () =>
          `let [${name}, part] := [${place}, ${place}[0]]\n${place} = beside(${name}, part, round)\nshow(part)`,
        () =>
          `let ${name} := counted([1, 2]).map(func(x) { return ${place} })\n${place}[0] = [round]\nshow(${name}.collect())`,
        () =>
          `mut ${name} := ${place}\n${name}[0] = push(${name}[0], ${number()})\n${meanwhile()}\n${place} = ${name}`,
      ],
      table: [
        (key = this.key()) => `${place}[${key}] = push(get(${place}, ${key}, []), ${number()})`,
        () => `${place} = remove(${place}, ${this.key()})[0]`,
        () => `${place} = {...${place}, "${this.pick(["b", "extra"])}": ${this.value("row", 1)}}`,
        () => `${place}["${this.pick(["more", "extra"])}"] = ${this.value("row", 1)}`,
        () => `${place} = grown(${place}, ${this.key()}, ${place}["a"], round)`,
        () => `${place}["a"] = changed(${place}.a, ${this.index()}, ${number()})`,
        () => `${place}.a = push(${place}["a"], ${number()})`,
      ],
      record: [
        () => `${place} = Box { n: 1, xs: ${place}.xs }.with(${this.value("row", 1)})`,
        () => `${place}["xs"] = push(${place}.xs, ${this.value("row", 1)})`,
      ],
      set: [() => `${place} = set_add(${place}, ${number()})`],
      text: [() => `if len(${place}) < 2000 { ${place} += ${this.value("text", 1)} }`],
    }[kind];
    if (takers.length === 0 || this.below(2)) return ways && this.oneOf(...ways);
    const { name: taker, parameters } = this.pick(takers);
    return `${place} = ${taker}(${[place, ...parameters.slice(1).map((other) => this.value(other, 1))].join(", ")})`;
  }

  change() {
    const kind = this.pick([...KINDS, "row", "array", "number"]);
    const place = this.place(kind);
    if (!place) return `print(${this.condition()})`;
    if (kind === "row" && this.below(2))
      return `${place} = ${this.pick([`push(${place}, `, `${place}.push(`])}${this.value("number", 1)})`;
    if (this.below(2)) {
      const again = this.passing(kind, place);
      if (again) return again;
    }
    if (kind === "array" && this.below(2))
      return `if len(${place}) < 4 { ${place} = push(${place}, ${this.value("row", 1)}) }`;
    return `${place} ${["int", "float", "number"].includes(kind) ? this.pick(["=", "+=", "*="]) : "="} ${this.value(kind)}`;
  }

  caught(code) {
    return `try { ${code} } except e { print(e.message, e.line, len(e.stack)) }`;
  }

  statement(depth) {
    // Inside a function or a block, an error may go on to whatever catches it further out.
    const guarded = (code) => (depth < 2 && this.below(2) ? `if true { ${code} }` : this.caught(code));
    const kind = this.pick(KINDS);
    const simple = [
      () => guarded(this.change()),
      () => guarded(this.change()),
      () => guarded(this.change()),
      () => guarded(`show([${this.times(3, () => this.value(this.pick(KINDS), 2)).join(", ")}])`),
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
        guarded(
          this.block(
            depth,
            () =>
              `for ${this.declare("int")} in ${this.pick(["range(3)", "3", "range(4, -1, -2)", "counted([5, 6])"])}`,
            () =>
              this.pick([
                "",
                "",
                `${guarded(`if ${this.condition()} { ${this.pick(["break", "continue"])} }`)}\n`,
              ]),
          ),
        ),
      () => {
        const source = this.place("array") ?? this.literal("array");
        const turns = `v${this.count++}`;
        const walk = this.block(
          depth,
          () => `for ${this.declare("row")} in ${source}`,
          () => `${turns} += 1\nif ${turns} == 3 { break }\n`,
        );
        return `mut ${turns} := 0\n${guarded(walk)}`;
      },
      () => {
        const [source, ...kinds] = this.oneOf(
          () => [`enumerate(${this.value("array", 1)})`, "int", "row"],
          () => [
            `zip(${this.value("array", 1)}, ${this.value(this.pick(["array", "array", "text"]), 1)})`,
            "row",
            "row",
          ],
          () => [`items(${this.value("table", 1)})`, "text", "row"],
        );
        const turns = `v${this.count++}`;
        const walk = this.block(
          depth,
          () => `for [${kinds.map((half) => this.declare(half)).join(", ")}] in ${source}`,
          () => `${turns} += 1\nif ${turns} == 3 { break }\n`,
        );
        return `mut ${turns} := 0\n${guarded(walk)}`;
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

const PRELUDE = `struct Box {
  n, xs
  func with(self, row) { self.xs[0] = row  return self }
  func op_add(self, row) { self.xs = push(take(self.xs, 60), row)  return self }
}
struct Vec {
  x, y = 0.0
  func op_add(self, o) { return Vec { x: self.x + o.x, y: self.y + o.y } }
  func op_lt(self, o) { return self.x < o.x }
  func op_eq(self, o) { return self.x - o.x }
  func size(self) { return self.x * self.x + self.y * self.y }
}
func show(value) { print(value) }
func halves(n) { return map(range(n), func(i) { return i * 0.5 }) }
func rows(n) { return map(range(n), func(i) { return [i] }) }
func table(n) { t := {"a": [0], "b": [1.5]}  for i in n { t["k\${i}"] = [i] }  return t }
func failing(turn) { if turn % 4 == 3 { throw("failed") } }
func changed(row, at, x) { row[0] = x  row = push(row, x)  row[at] = 1 / x  return pop(row)[0] }
func wrapped(row, turn) { row = push(row, turn)  failing(turn + 1)  return {"ok": true, "row": row} }
func beside(rows, row, turn) { rows[0][0] = turn  rows[-1] = push(take(rows[-1], 9), row[0])  failing(turn)  return rows }
func grown(t, key, row, turn) { t["a"][0] = turn  t[key][0] += row[0]  failing(turn + 2)  return t }
func halved(turn) { if turn % 3 == 2 { return Err("odd") } return Ok(turn / 2) }
func checked(row, turn) { row = push(row, 0)  row[-1] = halved(turn)?  return Ok(row) }
func* counted(row) { for x in take(row, 3) { row[0] = x  yield row[0] } }
mut round := 0`;

export function randomProgram(seed) {
  const generator = new Programs(seed);
  const start = KINDS.map((kind) => `mut ${generator.declare(kind)} := ${generator.literal(kind)}`);
  const all = () => `show([${generator.variables.map(({ name }) => name).join(", ")}])`;
  // Functions that are declared first are hoisted, and reach the variables as globals.
  const functions = generator.times(2, () => generator.function(2));
  const body = Array.from({ length: 9 }, () => generator.statement(2));
  // Some programs end in an error, which leaves their globals for a later run to see.
  const last = seed % 4 === 1 ? `if round > 8 { ${generator.change()} }` : "";
  const lines = [
    ...start,
    ...functions,
    "for turn in range(12) {",
    "round = turn",
    ...body,
    last,
    seed % 3 ? "" : all(),
    "}",
  ];
  generator.variables.length = KINDS.length;
  // Globals and locals are compiled differently.
  return [
    PRELUDE,
    ...(seed % 2 ? [...lines, all()] : ["func main() {", ...lines, all(), "}", "main()"]),
  ].join("\n");
}
