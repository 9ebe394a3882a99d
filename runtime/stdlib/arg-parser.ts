import { fail } from "../syntax/errors.js";
import { native } from "../values/builtin.js";
import { Dict } from "../values/dict.js";
import { display } from "../values/display.js";
import { List } from "../values/list.js";
import { spend } from "../values/meter.js";
import { float } from "../values/numbers.js";
import { StructType, type Struct } from "../values/struct.js";
import { TextBuilder } from "../values/text.js";
import type { Value } from "../values/value.js";
import { readFloat, readInt } from "./support/numerals.js";

const SETTINGS = ["short", "type", "help", "default"];

interface Option {
  long: string;
  short: string | undefined;
  type: string;
  required: boolean;
  help: string | undefined;
  default: string | undefined;
}

/** A struct, because programs set its `_app_name` and `_description`. */
const parserType = new StructType("ArgParser");

function refuse(problem: string): never {
  fail("INVALID_ARGUMENT", problem);
}

function definitionsOf(parser: Struct): Value[] {
  const definitions = parser.get("_args");
  if (!(definitions instanceof List)) return [];
  spend(definitions.items.length * 8);
  return definitions.items;
}

function optionsOf(parser: Struct): Option[] {
  return definitionsOf(parser).flatMap((definition) => {
    if (!(definition instanceof Dict)) return [];
    const [long, short, type = "string", help, fallback] = ["long", ...SETTINGS].map((name) => {
      const setting = definition.get(name);
      return typeof setting === "string" ? setting : undefined;
    });
    const required = definition.get("required") === true;
    return long === undefined ? [] : { long, short, type, required, help, default: fallback };
  });
}

function addArgument(parser: Struct, long: string, settings: Value[]): Struct {
  const definition = Dict.of({ long, type: "string", required: false, help: "" });
  const [first] = settings;
  const pairs = typeof first === "string" && first.startsWith("-") ? ["short", ...settings] : settings;
  for (let i = 0; i + 1 < pairs.length; i += 2) {
    const [name, setting] = [pairs[i], pairs[i + 1]];
    if (name === "required" && typeof setting === "boolean") definition.set(name, setting);
    if (typeof name === "string" && SETTINGS.includes(name) && typeof setting === "string")
      definition.set(name, setting);
  }
  const definitions = new List([...definitionsOf(parser), definition]);
  return parserType.create([...parser.copy().entries(), ["_args", definitions]]);
}

function convert({ long, type }: Option, text: string | undefined): Value {
  if (!["string", "int", "float"].includes(type)) refuse(`Unknown argument type: ${type}`);
  if (text === undefined) refuse(`Argument ${long} requires a value`);
  if (type === "string") return text;
  if (type === "int")
    return readInt(text) ?? refuse(`Argument ${long} requires an integer value, got: ${text}`);
  return float(readFloat(text) ?? refuse(`Argument ${long} requires a float value, got: ${text}`));
}

function valueWhenAbsent({ long, type, required, default: text }: Option): Value {
  if (required) refuse(`Required argument ${long} is missing`);
  if (type === "bool") return text === "true";
  if (text === undefined) return null;
  return type === "int" ? (readInt(text) ?? 0) : type === "float" ? float(readFloat(text) ?? 0) : text;
}

function parse(options: Option[], words: readonly string[]): Dict {
  const keyOf = ({ long }: Option): string => long.replace(/^(?:--)+/, "");
  const parsed = new Dict();
  const positional: string[] = [];
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    if (!word.startsWith("-")) {
      positional.push(word);
      continue;
    }
    const option =
      options.find(({ long, short }) => word === long || word === short) ??
      refuse(`Unknown argument: ${word}`);
    parsed.set(keyOf(option), option.type === "bool" || convert(option, words[++i]));
  }
  for (const option of options)
    if (!parsed.has(keyOf(option))) parsed.set(keyOf(option), valueWhenAbsent(option));
  if (positional.length > 0) parsed.set("_positional", new List(positional));
  return parsed;
}

function help(parser: Struct): string {
  const out = new TextBuilder();
  out.add(
    `${display(parser.get("_app_name") ?? "")}\n\n${display(parser.get("_description") ?? "")}\n\nOptions:\n`,
  );
  for (const option of optionsOf(parser)) {
    out.add(option.short === undefined ? `      ${option.long}` : `  ${option.short}, ${option.long}`);
    if (option.type !== "bool") out.add(` <${option.type}>`);
    if (option.required) out.add(" (required)");
    if (option.default !== undefined) out.add(` [default: ${option.default}]`);
    out.add(option.help ? `\n        ${option.help}\n` : "\n");
  }
  return out.finish();
}

for (const method of [
  native(
    "add_argument(parser: struct, long: string, ...settings: any) -> struct",
    "The parser with one more option.",
    addArgument,
  ),
  native("parse(parser: struct) -> dict", "The options that the program was given.", (parser, vm) =>
    parse(optionsOf(parser), vm.host.args),
  ),
  native("help(parser: struct) -> string", "A description of the options.", help),
]) {
  parserType.methods.set(method.name, method);
}

export const argumentParser = [
  native(
    "arg_parser() -> struct",
    "A parser of command-line options, with the methods `add_argument`, `parse` and `help`.",
    () => parserType.create(Object.entries({ _args: new List([]), _app_name: "", _description: "" })),
  ),
];
