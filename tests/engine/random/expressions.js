// Random expressions that mostly run: every variable keeps to one loose kind.
import { Random } from "../../support/random.js";

const INTS = [
  "0",
  "1",
  "2",
  "-1",
  "3",
  "7",
  "-5",
  "2147483647",
  "-2147483648",
  "4294967295",
  "4294967296",
  "1103515245",
  "6364136223846793005",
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
/** An array holds rows of numbers, and so does a table. A record holds a number `n` and such an array `xs`. */
export const KINDS = ["int", "float", "number", "text", "row", "array", "record", "table", "set"];

export class Expressions extends Random {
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

  key() {
    return this.pick(['"a"', '"a"', '"b"', '"1"', "1", `"k\${${this.variable("int") ?? 2} % 9}"`]);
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
    if (kind === "row")
      return (
        this.oneOf(own, inside("array", `[${this.index()}]`), inside("table", `[${this.key()}]`)) ?? own()
      );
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
      text: this.pick(['""', '"a"', '"é😀"', 'repeat("ab ", 100)', 'repeat(" é😀", 100)']),
      // The long ones are past the sizes at which copies are put off.
      row: this.pick(["[1, 2.5]", "[1.0, 2.5]", "range(60)", "range(220)", "halves(70)"]),
      array: this.pick(["[[1, 2], [3.0]]", "[[1, 2], [3.0]]", "rows(55)"]),
      table: this.pick(['{"a": [1], "b": [2.0], "1": []}', "table(12)"]),
      set: this.pick(["Set([1, 2.0])", "Set(range(12))"]),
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
        () =>
          `((${of("int")} * ${of("int")} + ${of("int")}) % ${this.pick(["2147483648", "1000000007", "4294967296", "1099511627791", of("int")])})`,
        () => `${this.pick(["bit_and", "bit_or", "bit_xor"])}(${of("int")}, ${of("int")})`,
        () =>
          `${this.pick(["bit_shl", "bit_shr"])}(${of("int")}, ${this.pick(["0", "1", "13", "31", "32", "33", "63", `(${of("int")} % 64)`])})`,
        () =>
          this.pick([
            `bit_not(${of("int")})`,
            `to_int(${numeric()})`,
            `has_key(${of("table")}, ${this.key()})`,
          ]),
        () => `(${of("int")} ${this.pick(["/", "%"])} ${this.pick(["2", "7", "65536", "4294967296"])})`,
      ],
      float: [
        () => `(${of("float")} ${operator} ${numeric()})`,
        () => `(${of("int")} ${operator} ${of("float")})`,
        () => `${this.pick(["abs", "floor", "ceil", "sqrt", "to_float"])}(${numeric()})`,
        () =>
          this.pick([
            `min(${numeric()}, ${numeric()})`,
            `max(${numeric()}, ${numeric()})`,
            `pow(${numeric()}, 2)`,
          ]),
        () => `(-(${of("float")}))`,
      ],
      number: [
        () => `(${numeric()} ${operator} ${numeric()})`,
        numeric,
        () => `(-(${numeric()}))`,
        () => `(null ?? ${numeric()})`,
        () => `get(${of("record")}, "n")`,
        () => `(${of("table")}.${this.pick(["extra", "more"])} ?? [${numeric()}])[0]`,
        () => `pop(${of("row")})[1]`,
        () => `reduce(take(${of("row")}, 3), 0, func(t, x) { return t + x })`,
        () =>
          `(Vec { x: ${numeric()} } + Vec { x: ${numeric()}, y: ${numeric()} }).${this.pick(["x", "y", "size()"])}`,
      ],
      text: [
        () => `substring(${of("text")} + ${of("text")}, 0, 9)`,
        () => `"<\${${numeric()}}>"`,
        () => `type(${numeric()})`,
        () => `format("%s|%5.1f|%x", ${of("row")}, ${numeric()}, ${of("int")})`,
        () => `${of("text")}[${this.index()}]`,
        () => `substring(${of("text")} + ${of("text")}, ${this.pick(["0", "1", "5"])}, 900)`,
        () =>
          this.pick([
            `trim(${of("text")})`,
            `char_at(${of("text")}, ${of("int")})`,
            `to_string(ends_with(${of("text")}, "a"))`,
          ]),
      ],
      row: [
        () =>
          this.pick([`[[1, 2], [3.0], [0.5, 4]][${this.index()}]`, `{"a": [1], "b": [2.0]}[${this.key()}]`]),
        () => `[${numeric()}, ${numeric()}]`,
        () => `push(${of("row")}, ${numeric()})`,
        () => `map(${of("row")}, func(x) { return x * ${numeric()} })`,
        () => `${of("array")}[0]`,
        () =>
          this.pick([
            `pop(${of("row")})[0]`,
            `skip(${of("row")}, 1)`,
            `slice(${of("row")}, 0, -1)`,
            `remove_at(${of("row")}, 0)[0]`,
          ]),
        () => this.pick([`[${numeric()}, ...${of("row")}]`, `insert(${of("row")}, 0, ${numeric()})`]),
        () => `take(concat(${of("row")}, ${of("row")}), 260)`,
        () => `get(${of("table")}, ${this.key()}, ${of("row")})`,
        () => `changed(${of("row")}, ${this.index()}, ${numeric()})`,
        () => `reduce([1, 2], ${of("row")}, func(all, x) { return push(all, x) })`,
        () => `counted(${of("row")}).collect()`,
        () => `counted(${of("row")}).filter(func(x) { return ${numeric()} > x }).skip(1).take(2).collect()`,
        () => `[map, filter][round % 2](take(${of("row")}, 4), func(x) { return ${numeric()} })`,
        () => `${of("row")}.filter(func(x) { return x != ${numeric()} || len(${of("row")}) > 2 })`,
        () => `counted(${of("row")}).map(func(x) { return x + len(${of("row")}) }).collect()`,
        () =>
          `reduce([0, 1], ${of("row")}, func(all, i) { return concat(take(all, 9), changed(${of("row")}, i, 2)) })`,
      ],
      array: [
        () => `[${of("row")}, ${of("row")}]`,
        () => `reverse(${of("array")})`,
        () => `sort_by(${of("array")}, func(r) { return len(r) * ${numeric()} })`,
        () => `map([1, 2], func(x) { return push(${of("row")}, x) })`,
        () => `map(map([1, 2], func(x) { return func() { return ${of("row")} } }), func(f) { return f() })`,
        () => `[...take(${of("array")}, 2), ${of("row")}]`,
        () => `${of("array")}.filter(func(r) { return true })`,
        () => `slice(${of("array")}, 0, 2)`,
        () => `pop([[], ${of("array")}])[1]`,
        () => this.pick([`values(${of("table")})`, `skip(${of("array")}, 1)`]),
      ],
      table: [
        () => `remove(${of("table")}, ${this.key()})[0]`,
        () => `{...${of("table")}, "a": ${of("row")}}`,
        () => `merge(${of("table")}, {"b": ${of("row")}})`,
      ],
      set: [() => `${this.pick(["set_add", "set_remove"])}(${of("set")}, ${numeric()})`],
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
      () => `${this.value("text", 1)} ${this.pick(["<", ">=", "=="])} ${this.value("text", 0)}`,
      () => `(Vec { x: ${numeric()} }) ${this.pick(["<", "==", "!="])} (Vec { x: 1 })`,
      () => `(round % 3 == ${this.below(3)})`,
      () => `[None, Some(1), ${any()}][round % 3] ${this.pick(["==", "!="])} None`,
      () => `has_key(${this.value("record", 1)}, ${this.pick(['"n"', '"m"'])})`,
      () =>
        depth > 0 ? `(${this.condition(0)} ${this.pick(["&&", "||"])} ${this.condition(0)})` : `(${any()})`,
    );
  }
}
