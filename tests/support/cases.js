// A case is a script that states its own results:
//   # expect: TEXT   the next line of standard output
//   # error: TEXT    standard error contains TEXT
//   # exit: N        the exit status, 0 when absent
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const CASES = fileURLToPath(new URL("../cases", import.meta.url));

export function expectationsOf(source) {
  const marks = (word) => Array.from(source.matchAll(new RegExp(`# ${word}: ?(.*)`, "g")), (mark) => mark[1]);
  return { lines: marks("expect"), errors: marks("error"), status: Number(marks("exit")[0] ?? 0) };
}

/** Those under system/ and cli/ need an operating system and the command line; the others are `portable`. */
export function listCases() {
  return readdirSync(CASES, { recursive: true })
    .map((name) => name.replaceAll("\\", "/"))
    .filter((name) => name.endsWith(".ruff") && !name.includes("/modules/"))
    .sort()
    .map((name) => {
      const path = join(CASES, name);
      const source = readFileSync(path, "utf8");
      return { name, path, source, portable: !/^(system|cli)\//.test(name), ...expectationsOf(source) };
    });
}

/** The exit status that the command line gives for an embedded run's error. */
export function statusOf(error) {
  return !error ? 0 : error.kind === "EXIT" ? error.code : error.kind === "SYNTAX" ? 3 : 4;
}

export function linesOf(output) {
  return output === "" ? [] : output.replace(/\n$/, "").split("\n");
}

/** What a portable case may use. Its files are in memory. */
export const CASE_GRANTS = Object.fromEntries(
  ["clock", "random", "fs-read", "fs-write", "fs-delete"].map((capability) => [capability, true]),
);

/** A report quotes the failing line, which may hold the very mark that is looked for. */
export function withoutExcerpts(report) {
  return report.replace(/^ +\d+ \| .*$/gm, "");
}
