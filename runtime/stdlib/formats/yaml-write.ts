// Written here because programs compare this text, and the package lays it out differently from Kujo.
import { fail } from "../../syntax/errors.js";
import { Dict } from "../../values/dict.js";
import { List } from "../../values/list.js";
import { Moment } from "../../values/moment.js";
import { isInt, isNumber, toDouble } from "../../values/numbers.js";
import { Secret } from "../../values/secret.js";
import { TextBuilder } from "../../values/text.js";
import type { Value } from "../../values/value.js";
import { checkNesting, keysAsText } from "../support/data.js";
import { summarize } from "../support/describe.js";
import { floatLiteral } from "../support/numerals.js";
import { rewrite } from "../support/rewrite.js";
import { PADDED_DIGITS, plainValue } from "./yaml-scalars.js";

const INDENT = "  ";
/** A longer key must be marked with `?`. */
const MAX_SIMPLE_KEY = 128;
const UNPRINTABLE = /(?!\n)[\p{Cc}\p{Surrogate}\u2028\u2029\ufeff\ufffe\uffff]/u;
const LOOKS_LIKE_SYNTAX = /^(?:[ #,[\]{}&*!|>'"%@`]|[-?](?: |$)|---|\.\.\.|<<$)|:(?: |$)| #| $/;

function oneLine(text: string): string {
  if (text.includes("\n") || UNPRINTABLE.test(text)) {
    const escape = ([special]: string[]): string =>
      `\\u${special.charCodeAt(0).toString(16).padStart(4, "0")}`;
    return rewrite(JSON.stringify(text), new RegExp(UNPRINTABLE, "gu"), escape);
  }
  const plain = !LOOKS_LIKE_SYNTAX.test(text) && !PADDED_DIGITS.test(text) && plainValue(text) === text;
  return plain ? text : `'${rewrite(text, /'/g, () => "''")}'`;
}

function string(text: string, margin: string): string {
  const fitsBlock =
    text.includes("\n") && /[^ \n]/.test(text) && !/ (?:\n|$)/.test(text) && !UNPRINTABLE.test(text);
  // Readers disagree about what an indentation mark counts from at the top level.
  const marked = /^[ \n]/.test(text);
  if (!fitsBlock || (marked && margin === "")) return oneLine(text);
  const ending = text.endsWith("\n\n") ? "+" : text.endsWith("\n") ? "" : "-";
  const lines = rewrite(text.replace(/\n$/, ""), /[^\n]+/g, ([line]) => (margin || INDENT) + line);
  return `|${marked ? INDENT.length : ""}${ending}\n${lines}`;
}

function scalar(value: Value, margin: string): string {
  if (typeof value === "string") return string(value, margin);
  if (value === null || typeof value === "boolean" || isInt(value)) return `${value}`;
  if (value instanceof Moment) return oneLine(value.textFor("YAML"));
  if (value instanceof Secret) return "'***'";
  if (value instanceof List || value instanceof Dict) return value instanceof List ? "[]" : "{}";
  if (!isNumber(value)) fail("INVALID_ARGUMENT", `Cannot convert ${summarize(value)} to YAML`);
  const double = toDouble(value);
  if (Number.isFinite(double)) return floatLiteral(double).replace("e+", "e");
  return Number.isNaN(double) ? ".nan" : double > 0 ? ".inf" : "-.inf";
}

/** Continues the current line with the value. Its further lines start with `margin`. */
function write(out: TextBuilder, value: Value, margin: string, depth: number): void {
  const inner = margin + INDENT;
  if (value instanceof List && value.items.length > 0) {
    checkNesting(depth, "YAML value");
    value.items.forEach((item, i) => {
      out.add(i > 0 ? `${margin}- ` : "- ");
      write(out, item, inner, depth + 1);
    });
  } else if (value instanceof Dict && value.size > 0) {
    checkNesting(depth, "YAML value");
    // As in Kujo, a literal keeps the order that it was written in.
    (value.shape.written ?? keysAsText(value)).forEach((key, i) => {
      const held = value.get(key) as Value;
      const isList = held instanceof List && held.items.length > 0;
      const heldMargin = isList ? margin : inner;
      const gap = isList || (held instanceof Dict && held.size > 0) ? `\n${heldMargin}` : " ";
      const label = key.length > MAX_SIMPLE_KEY ? `? ${oneLine(key)}\n${margin}` : oneLine(key);
      out.add(`${i > 0 ? margin : ""}${label}:${gap}`);
      write(out, held, heldMargin, depth + 1);
    });
  } else {
    out.add(`${scalar(value, margin)}\n`);
  }
}

export function toYaml(value: Value): string {
  const out = new TextBuilder();
  write(out, value, "", 1);
  return out.finish();
}
