// The part of JSON Schema that Ruff defines, with the messages that its programs read.
import { fail } from "../../syntax/errors.js";
import { Dict } from "../../values/dict.js";
import { display } from "../../values/display.js";
import { equals } from "../../values/equality.js";
import { List } from "../../values/list.js";
import { grow, spend } from "../../values/meter.js";
import { isInt, isNumber, toDouble, type Int } from "../../values/numbers.js";
import { characterCount } from "../../values/text.js";
import type { Value } from "../../values/value.js";
import type { Vm } from "../../values/vm.js";
import { isMatch } from "../regex/pattern.js";
import { rewrite } from "../support/rewrite.js";
import { splitText } from "../support/search.js";

const MAX_DEPTH = 64;
const ERROR_BYTES = 400;
const KEYWORDS = new Set(
  `$comment $defs $id $ref $schema additionalProperties allOf anyOf const default definitions deprecated
  description enum examples exclusiveMaximum exclusiveMinimum format items maximum maxItems maxLength minimum
  minItems minLength oneOf pattern properties readOnly required title type writeOnly`.split(/\s+/),
);
const TYPES = new Map<string, (value: Value) => boolean>([
  ["null", (value) => value === null],
  ["boolean", (value) => typeof value === "boolean"],
  ["string", (value) => typeof value === "string"],
  ["number", (value) => finite(value) !== undefined],
  ["integer", (value) => isNumber(value) && Number.isInteger(toDouble(value))],
  ["array", (value) => value instanceof List],
  ["object", (value) => value instanceof Dict],
]);
const BOUNDS: [keyword: string, breaks: (number: Int, bound: Int) => boolean, wording: string][] = [
  ["minimum", (number, bound) => number < bound, "less than"],
  ["maximum", (number, bound) => number > bound, "greater than"],
  ["exclusiveMinimum", (number, bound) => number <= bound, "not greater than"],
  ["exclusiveMaximum", (number, bound) => number >= bound, "not less than"],
];

/** Escapes or unescapes a character of a JSON pointer. */
function swap([special]: string[]): string {
  return { "~": "~0", "/": "~1", "~0": "~", "~1": "/" }[special] as string;
}

function badSchema(problem: string): never {
  fail("INVALID_ARGUMENT", `json_schema_validate() ${problem}`);
}

function requires(keyword: string, what: string): never {
  badSchema(`requires '${keyword}' to be ${what}`);
}

/** A number in a form that JavaScript compares exactly. */
function finite(value: Value): Int | undefined {
  if (isInt(value)) return value as Int;
  return isNumber(value) && Number.isFinite(toDouble(value)) ? toDouble(value) : undefined;
}

function stringOf(keyword: string, value: Value): string {
  return typeof value === "string" ? value : requires(keyword, "a string");
}

function itemsOf(keyword: string, value: Value, what: string): Value[] {
  if (!(value instanceof List)) requires(keyword, what);
  spend(value.items.length);
  return value.items;
}

function resolve(root: Dict, reference: string): Value {
  if (!reference.startsWith("#")) badSchema(`unsupported remote $ref '${reference}'`);
  const [start, ...steps] = splitText(reference, "/");
  let target: Value | undefined = start === "#" ? root : undefined;
  for (const step of steps) {
    target = target instanceof Dict ? target.get(rewrite(step, /~[01]/g, swap)) : undefined;
  }
  return target ?? badSchema(`could not resolve local $ref '${reference}'`);
}

/** What every check of one validation has in common. */
interface Context {
  readonly root: Dict;
  readonly errors: Value[];
  readonly vm: Vm;
}

/** One value against one schema. */
class Check {
  private readonly schema: Dict;

  constructor(
    private readonly value: Value,
    schema: Value,
    private readonly context: Context,
    private readonly path = "",
    private readonly depth = 0,
    /** Those followed since the last step into the value; meeting one again would never end. */
    private readonly references: readonly string[] = [],
  ) {
    if (depth > MAX_DEPTH) badSchema(`exceeded schema recursion depth limit (${MAX_DEPTH})`);
    this.schema = schema instanceof Dict ? schema : badSchema("requires schema to be a dictionary");
  }

  run(): void {
    const { schema, value } = this;
    spend(16 + schema.size);
    schema.forEach((_, key) => KEYWORDS.has(`${key}`) || badSchema(`unsupported schema keyword '${key}'`));
    this.given("$ref", (reference) => this.follow(stringOf("$ref", reference)));
    this.given("type", (types) => this.type(types));
    this.given("enum", (cases) => {
      const allowed = itemsOf("enum", cases, "an array").some((other) => equals(value, other));
      if (!allowed) this.report("enum", "value is not one of the allowed enum cases");
    });
    this.given(
      "const",
      (other) => equals(value, other) || this.report("const", "value does not match const"),
    );
    const number = finite(value);
    if (number !== undefined) this.number(number);
    if (typeof value === "string") this.string(value);
    if (value instanceof List) this.array(value);
    if (value instanceof Dict) this.object(value);
    this.combinators();
  }

  private given(keyword: string, check: (setting: Value) => unknown): void {
    const setting = this.schema.get(keyword);
    if (setting !== undefined) check(setting);
  }

  private pathTo(key: string): string {
    return `${this.path}/${rewrite(key, /[~/]/g, swap)}`;
  }

  private report(keyword: string, message: string, path = this.path): void {
    grow(ERROR_BYTES, this.context.errors.push(Dict.of({ keyword, message, path })) * ERROR_BYTES);
  }

  private child(key: string, value: Value, schema: Value): void {
    new Check(value, schema, this.context, this.pathTo(key), this.depth + 1).run();
  }

  private also(schema: Value, context = this.context, references = this.references): void {
    new Check(this.value, schema, context, this.path, this.depth + 1, references).run();
  }

  private follow(reference: string): void {
    if (this.references.includes(reference)) badSchema(`detected cyclic $ref '${reference}'`);
    this.also(resolve(this.context.root, reference), this.context, [...this.references, reference]);
  }

  private type(types: Value): void {
    const listed =
      typeof types === "string" ? [types] : itemsOf("type", types, "a string or array of strings");
    const names = listed.map((name) => stringOf("type", name));
    const tests = names.map((name) => TYPES.get(name) ?? badSchema(`unsupported type '${name}'`));
    if (!tests.some((test) => test(this.value))) this.report("type", `expected type ${names.join(" or ")}`);
  }

  private number(number: Int): void {
    for (const [keyword, breaks, wording] of BOUNDS) {
      this.given(keyword, (bound) => {
        if (breaks(number, finite(bound) ?? requires(keyword, "a finite number"))) {
          this.report(keyword, `number is ${wording} ${display(bound)}`);
        }
      });
    }
  }

  private size(keyword: string, size: number, message: (bound: Int) => string): void {
    this.given(keyword, (setting) => {
      const bound = finite(setting) ?? requires(keyword, "a finite number");
      if (bound < 0 || !Number.isInteger(Number(bound))) requires(keyword, "a non-negative integer");
      if (keyword.startsWith("min") ? size < bound : size > bound) this.report(keyword, message(bound));
    });
  }

  private string(text: string): void {
    this.size("minLength", characterCount(text), (bound) => `string length is less than ${bound}`);
    this.size("maxLength", characterCount(text), (bound) => `string length is greater than ${bound}`);
    this.given("pattern", (setting) => {
      const pattern = stringOf("pattern", setting);
      const found = isMatch(text, pattern, this.context.vm);
      if (found === undefined) badSchema(`invalid pattern for 'pattern': ${pattern}`);
      if (!found) this.report("pattern", "string does not match pattern");
    });
  }

  private array({ items }: List): void {
    this.size("minItems", items.length, (bound) => `array has fewer than ${bound} items`);
    this.size("maxItems", items.length, (bound) => `array has more than ${bound} items`);
    this.given("items", (schema) => {
      if (!(schema instanceof Dict)) requires("items", "a dictionary schema");
      items.forEach((item, index) => this.child(`${index}`, item, schema));
    });
  }

  private object(dict: Dict): void {
    this.given("required", (names) => {
      for (const item of itemsOf("required", names, "an array of strings")) {
        const name = stringOf("required", item);
        if (!dict.has(name))
          this.report("required", `required property '${name}' is missing`, this.pathTo(name));
      }
    });
    const properties = this.schema.get("properties") ?? new Dict();
    if (!(properties instanceof Dict)) requires("properties", "a dictionary");
    for (const [name, schema] of properties.entries()) {
      if (!(schema instanceof Dict)) badSchema(`requires schema for property '${name}' to be a dictionary`);
      if (dict.has(name)) this.child(name, dict.get(name) as Value, schema);
    }
    this.given("additionalProperties", (rule) => {
      if (rule === true) return;
      if (rule !== false && !(rule instanceof Dict))
        requires("additionalProperties", "boolean or a dictionary schema");
      for (const [name, held] of dict.entries().filter(([key]) => !properties.has(key))) {
        if (rule) this.child(name, held, rule);
        else
          this.report(
            "additionalProperties",
            `additional property '${name}' is not allowed`,
            this.pathTo(name),
          );
      }
    });
  }

  private schemas(keyword: string, listed: Value): Value[] {
    const schemas = itemsOf(keyword, listed, "an array of schemas");
    if (schemas.every((schema) => schema instanceof Dict)) return schemas;
    badSchema(`requires '${keyword}' entries to be dictionary schemas`);
  }

  private matchCount(keyword: string, listed: Value): number {
    return this.schemas(keyword, listed).filter((schema) => {
      const errors: Value[] = [];
      this.also(schema, { ...this.context, errors });
      return errors.length === 0;
    }).length;
  }

  private combinators(): void {
    this.given("allOf", (listed) => this.schemas("allOf", listed).forEach((schema) => this.also(schema)));
    this.given("anyOf", (listed) => {
      if (this.matchCount("anyOf", listed) === 0)
        this.report("anyOf", "value does not match any allowed schema");
    });
    this.given("oneOf", (listed) => {
      const count = this.matchCount("oneOf", listed);
      if (count !== 1) this.report("oneOf", `value matches ${count} schemas; expected exactly one`);
    });
  }
}

export function validateSchema(value: Value, root: Dict, vm: Vm): Dict {
  const errors: Value[] = [];
  new Check(value, root, { root, errors, vm }).run();
  return Dict.of({ valid: errors.length === 0, errors: new List(errors) });
}
