// TypeScript's view of what `runtime.import` gives for a module.
import { parseSignature, type SignatureType } from "../../../wasm-abi/signature.js";
import type { ModuleInfo } from "../../native/options.js";

const TYPES = new Map(
  Object.entries({
    null: "null",
    bool: "boolean",
    int: "number | bigint",
    float: "number",
    number: "number | bigint",
    string: "string",
    bytes: "Uint8Array",
    array: "readonly unknown[]",
    dict: "object",
    func: "((...args: any[]) => unknown)",
  }),
);

const RESERVED =
  /^(break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export|extends|false|finally|for|function|if|import|in|instanceof|new|null|return|super|switch|this|throw|true|try|typeof|var|void|while|with|implements|interface|let|package|private|protected|public|static|yield|await|eval|arguments)$/;

/** A module's names are a stranger's text, so any but a plain one is quoted. */
function key(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : JSON.stringify(name);
}

function comment(text: string): string[] {
  return text ? [`  /** ${text.replace(/[\p{Cc}\u2028\u2029]/gu, " ").replaceAll("*/", "* /")} */`] : [];
}

export function declarationsOf({ name, functions, properties, types }: ModuleInfo): string {
  const typeOf = ({ names }: Pick<SignatureType, "names">, isResult: boolean): string => {
    const each = names.map((type) => {
      if (types.some(({ name }) => name === type)) return `Handle<${JSON.stringify(type)}>`;
      if (isResult && type === "dict") return "Record<string, unknown>";
      return TYPES.get(type) ?? "unknown";
    });
    return each.includes("unknown") ? "unknown" : Array.from(new Set(each)).join(" | ");
  };
  const callable = (signature: string | null): string => {
    const { parameters, result } = parseSignature(signature ?? "(...args: any) -> any");
    const list = parameters.map(({ name, type, optional, rest }) => {
      const safe = RESERVED.test(name) ? `${name}_` : name;
      return rest
        ? `...${safe}: (${typeOf(type, false)})[]`
        : `${safe}${optional ? "?" : ""}: ${typeOf(type, false)}`;
    });
    return `(${list.join(", ")}) => Awaitable<${typeOf(result, true)}>`;
  };
  const members = [
    ...functions
      .filter(({ name, kind }) => !kind && !name.includes("."))
      .flatMap(({ name, signature, doc }) => [...comment(doc), `  ${key(name)}: ${callable(signature)};`]),
    ...properties.map(({ name, type }) => `  readonly ${key(name)}: ${typeOf({ names: [type] }, true)};`),
  ];
  const title = name.replace(/(?:^|[^A-Za-z\d]+)([A-Za-z\d]?)/g, (_, first: string) => first.toUpperCase());
  return [
    "/** A sandbox gives a promise, and a runtime on the calling thread the value. */",
    "export type Awaitable<T> = T | Promise<T>;",
    "",
    ...(types.length > 0
      ? ["export interface Handle<Type extends string> {", "  readonly type: Type;", "}", ""]
      : []),
    `export interface ${title.replace(/^(?=\d)/, "_")}Module {`,
    ...members,
    "}",
  ].join("\n");
}
