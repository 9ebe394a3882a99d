// The SDKs' public names, read from their own declarations so that the two cannot drift apart.
import assemblyScript from "../../../wasm-abi/assemblyscript/globals.d.ts?raw";
import c from "../../../wasm-abi/c/scruff.h?raw";
import cpp from "../../../wasm-abi/c/scruff.hpp?raw";
import { extensionOf } from "../workspace.js";

export interface SdkName {
  readonly label: string;
  /** What comes before it: nothing, `.` for a member of some value, or such as `Value.` and `scruff::`. */
  readonly scope: string;
  readonly declaration: string;
  readonly doc: string;
}

/** Each pattern finds a name in one line. `OWNER` in a scope is the last name that began a line. */
type Rule = readonly [pattern: RegExp, scope: string];

const ASSEMBLYSCRIPT: Rule[] = [
  [/^declare \w+ (\w+)/, ""],
  [/^ {2}static (\w+)/, "OWNER."],
  [/^ {2}([A-Z]+),/, "OWNER."],
  [/^ {2}(?:readonly )?(\w+)[(<:]/, "."],
];

const C: Rule[] = [
  [/static inline .*?\b(scruff_\w+)\(/, ""],
  [/^#define (scruff_\w+|SCRUFF_\w+)[( ]/, ""],
  [/^typedef (?:(?:struct|enum) |\w+ \(\*)(Scruff\w+)/, ""],
  [/^ {2}(SCRUFF_\w+),/, ""],
  [/^ +[\w ]+[ *](as_\w+|tag|len|items|entries);/, "."],
];

const CPP: Rule[] = [
  [/^(?:using (?:detail::)?|struct |class )(?!detail::)(\w+)/, "scruff::"],
  [/^ {2}(?:void|Class\b\S*|std::optional<T>) &?(\w+)\(/, "."],
];

function namesIn(source: string, rules: Rule[]): SdkName[] {
  const names = new Map<string, SdkName>();
  let comment: string[] = [];
  let owner = "";
  for (const line of source.split(/\r?\n/)) {
    const remark = /^ *(?:\/\/|\/\*\*) (.*?)(?: \*\/)?$/.exec(line);
    if (remark) comment.push(remark[1]);
    if (remark || /^ *template /.test(line)) continue;
    for (const [pattern, given] of rules) {
      const label = pattern.exec(line)?.[1];
      if (!label || label.includes("__")) continue;
      if (!line.startsWith(" ")) owner = label;
      const scope = given.replace("OWNER", owner);
      const declaration = line
        .replace(/^.*static inline |^declare |^#define |detail::/, "")
        .replace(/ \{.*|[;,]( +\/\/.*)?$|(?<=\)) +(scruff__.*|\\)$/, "")
        .trim();
      if (!names.has(scope + label))
        names.set(scope + label, { label, scope, declaration, doc: comment.join(" ") });
    }
    comment = [];
  }
  return Array.from(names.values());
}

const cNames = namesIn(c, C);
const cppNames = [
  { label: "scruff", scope: "", declaration: "namespace scruff", doc: "The C++ SDK." },
  ...namesIn(cpp.replace(/^namespace detail \{[^]*?^\} +\/\/ namespace detail/gm, ""), CPP),
  ...cNames,
];
const NAMES = new Map([
  ["ts", namesIn(assemblyScript, ASSEMBLYSCRIPT)],
  ["c", cNames],
  ["h", cNames],
  ["cpp", cppNames],
  ["hpp", cppNames],
]);

export function sdkNamesFor(path: string): SdkName[] {
  return NAMES.get(extensionOf(path)) ?? [];
}
