import { diagnose } from "../tools/checks/index.js";
import { LINT_CHECKS } from "../tools/checks/lint.js";
import type { Finding, Fix } from "../tools/checks/report.js";
import type { ParsedFile } from "../tools/text/parsed-file.js";
import { Status } from "./failure.js";
import type { Command } from "./flags.js";
import { MODULE_PATH_FLAG } from "./session-flags.js";
import { print, printable, printError } from "./terminal.js";
import {
  forEachScript,
  loadScript,
  rewriteScript,
  scriptsNamedBy,
  workspaceFor,
  type LoadedScript,
} from "./tooling.js";

/** Kujo's fields, and `file`. */
interface Issue {
  column: number;
  file: string;
  fix: { description: string; replacement_line: string } | null;
  line: number;
  message: string;
  rule_id: string;
  severity: string;
}

function withFixes(text: string, fixes: readonly Fix[]): string {
  return fixes.reduceRight(
    (fixed, { start, end, text }) => fixed.slice(0, start) + text + fixed.slice(end),
    text,
  );
}

function issueFor(
  name: string,
  { source, lexicalFaults }: ParsedFile,
  { code, severity, message, start, fix }: Finding,
): Issue {
  const { line, column } = source.locate(start);
  const fixed = fix && withFixes(source.text, [fix]).split(/\r\n?|\n/, line)[line - 1];
  const syntaxRule = lexicalFaults.includes(start) ? "lexer-error" : "syntax-error";
  return {
    column,
    file: name,
    fix: fix ? { description: fix.description, replacement_line: fixed as string } : null,
    line,
    message,
    rule_id: code === "SYNTAX" ? syntaxRule : code,
    severity,
  };
}

/** Returns what to say of it. */
function applyFixes(script: LoadedScript, findings: readonly Finding[]): string {
  const { source, errors } = script.unit.file;
  const fixes = errors.length > 0 ? [] : findings.flatMap(({ fix }) => fix ?? []);
  if (fixes.length === 0) return "no safe lint fixes applied";
  rewriteScript(script, withFixes(source.text, fixes));
  return `applied safe lint fixes to ${script.name}`;
}

export const command: Command = {
  usage: ["lint [FLAGS] PATH..."],
  description:
    "Lists what check finds in each file, and also unused variables and unreachable code, in Kujo's form.",
  flags: {
    Options: [
      { name: "fix", help: "Mend what is safe to mend, in the file" },
      { name: "json", help: "Print the issues as a JSON array" },
      MODULE_PATH_FLAG,
    ],
  },
  async run({ flags, operands }) {
    const snapshot = workspaceFor(flags).snapshot();
    const all: Issue[][] = [];
    const status = await forEachScript(scriptsNamedBy(operands), async (operand) => {
      const script = await loadScript(snapshot, operand);
      const findings = diagnose(script.unit, LINT_CHECKS);
      if (flags.has("fix")) (flags.has("json") ? printError : print)(applyFixes(script, findings));
      const issues = findings.map((finding) => issueFor(script.name, script.unit.file, finding));
      all.push(issues);
      for (const { severity, rule_id, file, line, column, message } of flags.has("json") ? [] : issues)
        print([severity, rule_id, `${file}:${line}:${column}`, printable(message)].join("\t"));
      return issues.some(({ severity }) => severity === "error") ? Status.RUNTIME : Status.OK;
    });
    if (flags.has("json") && all.length > 0) print(JSON.stringify(all.flat(), null, 2));
    return status;
  },
};
