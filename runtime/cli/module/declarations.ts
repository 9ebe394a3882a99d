// TypeScript's view of what `runtime.import` gives for a module.
import { parseSignature, type Signature, type SignatureType } from "../../../wasm-abi/signature.js";
import { withHostNames } from "../../native/host-members.js";
import type { ModuleInfo } from "../../native/options.js";

type Entry = ModuleInfo["functions"][number];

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

/** Where more is known of what comes back than of what may go in. */
const RESULT_TYPES = new Map([
  ["dict", "Record<string, unknown>"],
  ["int[]", "(number | bigint)[]"],
  ["float[]", "number[]"],
]);

const RESERVED =
  /^(break|case|catch|class|const|continue|debugger|default|delete|do|else|enum|export|extends|false|finally|for|function|if|import|in|instanceof|new|null|return|super|switch|this|throw|true|try|typeof|var|void|while|with|implements|interface|let|package|private|protected|public|static|yield|await|eval|arguments)$/;

/** TypeScript's own words for types, and the names that the declarations use. */
const TYPE_WORDS =
  /^(any|unknown|never|number|bigint|boolean|string|symbol|object|undefined|keyof|readonly|infer|unique|intrinsic|as|Awaitable|Promise|Record|Uint8Array)$/;

/** What a type has when its module gives it no `close`. */
const CLOSE: Entry = {
  name: "close",
  signature: "(object: any) -> null",
  doc: "Drops the object now. Closing it again does nothing.",
};

/** A module's names are a stranger's text, so any but a plain one is quoted. A bare `new` would declare a constructor. */
function key(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) && name !== "new" ? name : JSON.stringify(name);
}

function comment(text: string): string[] {
  return text ? [`/** ${text.replace(/[\p{Cc}\u2028\u2029]/gu, " ").replaceAll("*/", "* /")} */`] : [];
}

function block(head: string, lines: string[], end = "}"): string[] {
  return [`${head} {`, ...lines.map((line) => `  ${line}`), end];
}

function signatureOf({ signature }: Entry): Signature {
  return parseSignature(signature ?? "(...args: any) -> any");
}

class Declarations {
  private readonly title: string;
  /** The name of each type's interface. */
  private readonly interfaces = new Map<string, string>();

  constructor(private readonly info: ModuleInfo) {
    const title = info.name.replace(/(?:^|[^A-Za-z\d]+)([A-Za-z\d]?)/g, (_, first: string) =>
      first.toUpperCase(),
    );
    this.title = `${title.replace(/^(?=\d)/, "_")}Module`;
    const used = new Set([this.title]);
    for (const type of info.types) {
      let name = type.name.replace(/\W|^(?=\d|$)/g, "_");
      while (used.has(name) || RESERVED.test(name) || TYPE_WORDS.test(name)) name += "_";
      used.add(name);
      this.interfaces.set(type.name, name);
    }
  }

  lines(): string[] {
    return [
      "/** A sandbox gives a promise, and a runtime on the calling thread the value. */",
      "export type Awaitable<T> = T | Promise<T>;",
      "",
      ...this.info.types.flatMap((type) => [...this.objectType(type), ""]),
      ...block(`export interface ${this.title}`, this.exports()),
    ];
  }

  private objectType({ name: type, methods }: ModuleInfo["types"][number]): string[] {
    const own = this.info.functions.filter((entry) => this.receiverOf(entry) === type);
    const entries = new Map(own.map((entry) => [entry.name, entry]));
    const members = new Map(
      methods.map((name) => [name, entries.get(`${type}.${name}`) ?? entries.get(name) ?? CLOSE]),
    );
    return block(`export interface ${this.interfaces.get(type)}`, [
      `readonly type: ${JSON.stringify(type)};`,
      ...withHostNames("handle", members).flatMap(([name, entry]) => [
        ...comment(entry.doc),
        entry.kind === "getter"
          ? `readonly ${key(name)}: ${this.result(entry)};`
          : `${key(name)}${this.parameters(entry, true)}: ${this.result(entry)};`,
      ]),
    ]);
  }

  /** The type that a function is a method or a getter of. */
  private receiverOf(entry: Entry): string | undefined {
    if (entry.kind === "static" || entry.kind === "setter") return undefined;
    return signatureOf(entry).parameters[0]?.type.names.find((name) => this.interfaces.has(name));
  }

  private exports(): string[] {
    const { functions, properties } = this.info;
    const plain = new Map(
      functions.filter(({ name, kind }) => !kind && !name.includes(".")).map((entry) => [entry.name, entry]),
    );
    const classes = new Map<string, Map<string, Entry>>();
    for (const entry of functions) {
      const dot = entry.name.indexOf(".");
      if (entry.kind !== "static" || dot < 1) continue;
      const owner = entry.name.slice(0, dot);
      classes.set(owner, (classes.get(owner) ?? new Map()).set(entry.name.slice(dot + 1), entry));
    }
    return [
      ...Array.from(plain).flatMap(([name, entry]) => (classes.has(name) ? [] : this.function(name, entry))),
      ...Array.from(classes).flatMap(([name, statics]) => this.class(name, plain.get(name), statics)),
      ...properties.map(
        ({ name, type }) => `readonly ${key(name)}: ${this.typeOf({ names: [type] }, true)};`,
      ),
    ];
  }

  private class(name: string, maker: Entry | undefined, statics: Map<string, Entry>): string[] {
    const call = maker ? [...comment(maker.doc), `${this.parameters(maker)}: ${this.result(maker)};`] : [];
    const members = withHostNames(maker ? "function" : "handle", statics);
    return block(`${key(name)}:`, [...call, ...members.flatMap((member) => this.function(...member))], "};");
  }

  private function(name: string, entry: Entry): string[] {
    return [...comment(entry.doc), `${key(name)}: ${this.parameters(entry)} => ${this.result(entry)};`];
  }

  private parameters(entry: Entry, isMethod = false): string {
    // The object is a method's first argument, or the first of the rest.
    const given = signatureOf(entry).parameters.filter(({ rest }, i) => !isMethod || i > 0 || rest);
    const list = given.map(({ name, type, optional, rest }) => {
      const safe = RESERVED.test(name) ? `${name}_` : name;
      return rest
        ? `...${safe}: (${this.typeOf(type, false)})[]`
        : `${safe}${optional ? "?" : ""}: ${this.typeOf(type, false)}`;
    });
    return `(${list.join(", ")})`;
  }

  private result(entry: Entry): string {
    return `Awaitable<${this.typeOf(signatureOf(entry).result, true)}>`;
  }

  private typeOf({ names }: Pick<SignatureType, "names">, isResult: boolean): string {
    const each = names.map((type) => {
      if (isResult && RESULT_TYPES.has(type)) return RESULT_TYPES.get(type);
      return this.interfaces.get(type) ?? TYPES.get(type) ?? "unknown";
    });
    return each.includes("unknown") ? "unknown" : Array.from(new Set(each)).join(" | ");
  }
}

export function declarationsOf(info: ModuleInfo): string {
  return new Declarations(info).lines().join("\n");
}
