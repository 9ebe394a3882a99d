// How a script's own definitions are shown.
import type { FunctionLiteral } from "../../syntax/tree.js";
import type { Binding } from "../names/bindings.js";
import type { ParsedFile } from "../text/parsed-file.js";
import type { CalleeParameter, Value } from "./entities.js";

const MAX_SHOWN_LITERAL = 60;

/** The offset past the annotation that starts with the token at that index. */
function endOfType({ tokens }: ParsedFile, first: number): number {
  let index = first;
  for (let depth = 0; index < tokens.all.length - 1; index++) {
    const { text } = tokens.all[index];
    if (text === "<" || text === "[") depth++;
    else if (text === ">" || text === "]") depth--;
    const [next, after] = [1, 2].map((steps) => tokens.all[index + steps]?.text);
    if (depth <= 0 && next !== "<" && next !== "?" && !(next === "[" && after === "]")) break;
  }
  return tokens.endOf(tokens.all[index]);
}

/** A field, parameter or variable, with its annotation if it has one. */
export function fieldText(file: ParsedFile, nameAt: number): string {
  const index = file.tokens.indexAt(nameAt);
  const isAnnotated = file.tokens.all[index + 1]?.text === ":";
  return isAnnotated ? file.excerpt(nameAt, endOfType(file, index + 2)) : file.tokens.all[index].text;
}

export function parametersOf(file: ParsedFile, { parameters }: FunctionLiteral): CalleeParameter[] {
  return parameters.map(({ name, at }) => ({ name, text: fieldText(file, at) }));
}

/** A function without its body. */
export function headOf(file: ParsedFile, { at }: FunctionLiteral): string {
  return file.excerpt(at, file.tokens.find(at, ({ text }) => text === "{").at);
}

function externText(file: ParsedFile, nameAt: number, isFunction: boolean): string {
  if (!isFunction) return `extern "native" let ${fieldText(file, nameAt)}`;
  const { tokens } = file;
  const close = tokens.find(nameAt, ({ text }) => text === ")");
  const index = tokens.indexAt(close.at);
  const end = tokens.all[index + 1]?.text === "->" ? endOfType(file, index + 2) : close.at + 1;
  return `extern "native" func ${file.excerpt(nameAt, end)}`;
}

export function describeVariable(file: ParsedFile, binding: Binding, value: Value | undefined): string {
  const { name, declared, writes } = binding;
  const [{ origin, at }] = writes;
  if (origin.kind === "function") return headOf(file, origin.value as FunctionLiteral);
  if (origin.kind === "extern") return externText(file, at, origin.node.isFunction);
  if (origin.kind === "module")
    return `import ${origin.request.module}${origin.request.alias ? ` as ${name}` : ""}`;
  if (origin.kind === "export") return `from ${origin.request.module} import ${name}`;
  const written = declared || origin.kind === "parameter" ? fieldText(file, at) : name;
  const head = declared ? `${declared} ${written}` : written;
  if (origin.kind === "value" && origin.value.kind === "function")
    return `${head} := ${headOf(file, origin.value)}`;
  const literal = value?.literal;
  if (
    origin.kind === "value" &&
    literal === origin.value &&
    (literal.kind === "literal" || literal.kind === "float")
  ) {
    const isNegative = file.source.text[literal.at] === "-";
    const shown = file.excerpt(literal.at, (file.tokens.near(literal.at, Number(isNegative))?.at ?? 0) + 1);
    if (shown.length <= MAX_SHOWN_LITERAL) return `${head} := ${shown}`;
  }
  return value && written === name ? `${head}: ${value.type === "struct" ? value.name : value.type}` : head;
}
