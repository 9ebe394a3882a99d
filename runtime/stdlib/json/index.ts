import { native } from "../../values/builtin.js";
import { METERED } from "../support/options.js";
import { parseJson } from "./parse.js";
import { toJson } from "./write.js";

export const json = [
  native(
    "parse_json(text: string) -> any",
    "The value that JSON text holds. Whole numbers within 64 bits are exact ints.",
    (text) => parseJson(text),
    METERED,
  ),
  native(
    "to_json(value: any) -> string",
    "The value as JSON on one line, with sorted keys.",
    (value) => toJson(value),
    METERED,
  ),
  native(
    "to_json_pretty(value: any) -> string",
    "The value as JSON, indented by two spaces.",
    (value) => toJson(value, "  "),
    METERED,
  ),
];
