import { native } from "../../values/builtin.js";
import { display } from "../../values/display.js";
import { METERED } from "../support/options.js";
import { escapeXml } from "../support/rewrite.js";
import { parseCsv } from "./csv/parse.js";
import { toCsv } from "./csv/write.js";
import { renderMarkdown } from "./markdown.js";
import { validateSchema } from "./schema.js";
import { parseToml, tomlPackage } from "./toml-parse.js";
import { toToml } from "./toml-write.js";
import { parseYaml, yamlPackage } from "./yaml-parse.js";
import { toYaml } from "./yaml-write.js";
import { re2 } from "../regex/pattern.js";

export const formats = [
  native(
    "parse_toml(text: string) -> any",
    "The dict that TOML text holds. Dates and times are strings.",
    parseToml,
    { ...METERED, needs: [tomlPackage] },
  ),
  native(
    "to_toml(table: dict) -> string",
    "The dict as TOML. Null is written as an empty string.",
    toToml,
    METERED,
  ),
  native("parse_yaml(text: string) -> any", "The value of one YAML document.", parseYaml, {
    ...METERED,
    needs: [yamlPackage],
  }),
  native("to_yaml(value: any) -> string", "The value as YAML, with sorted keys.", toYaml, METERED),
  native(
    "parse_csv(text: string, options?: dict) -> array",
    "A dict for each row of text with commas, semicolons or tabs, keyed by the header. Numerals become numbers. [Options](data.md#csv): `separator`, `header_row`, `all_text` and `decimal`.",
    parseCsv,
    { ownership: "borrows" },
  ),
  native(
    "to_csv(rows: array, options?: array | dict) -> string",
    "The dicts as comma-separated text. Every key is a column, unless an array gives the columns in order. A dict takes `columns` and `separator`.",
    toCsv,
    METERED,
  ),
  native(
    "render_markdown(text: string) -> string",
    "HTML for headings, lists, quotes, tables, links, images, emphasis and code. HTML in the text is escaped.",
    renderMarkdown,
  ),
  native(
    "escape_xml(value: any) -> string",
    "The value's text with `&`, `<`, `>` and quotes as entities.",
    (value) => escapeXml(display(value)),
  ),
  native(
    "json_schema_validate(value: any, schema: dict) -> dict",
    "`{valid, errors}`, where each error has a `path`, a `keyword` and a `message`.",
    validateSchema,
    { ...METERED, needs: [re2] },
  ),
];
