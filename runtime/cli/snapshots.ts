// A snapshot is a file NAME.out beside a script, which holds what the script prints. The format is Kujo's.
import { fs, paths } from "../host/node/builtins.js";
import { decodeUtf8 } from "../stdlib/support/utf8.js";
import { withoutByteOrderMark } from "../stdlib/support/whitespace.js";
import type { ScriptError } from "../syntax/errors.js";
import { onDisk } from "./disk.js";
import { describeFailure, statusOf } from "./failure.js";

export interface Snapshot {
  readonly path: string;
  /** Whether the output is to be written to it, rather than compared. */
  readonly records: boolean;
}

/** What Kujo leaves out of both sides: its compiler's notes, and timings in this one form. */
const UNSTEADY = /^Compiler optimization:.*\n?| \(took ~.*?ms\)/gm;
/** A snapshot that Kujo made of a failing script ends in its report, of which only the message is the same here. */
const KUJO_REPORT = /^\[(?:KUJO|RUF)[A-Z]+\d+\] \[\w+\] Runtime Error: (.*)[^]*/m;

/** The folders in a report's places, which depend on how the script was named and on where it was run from. */
const FOLDERS = /^( {2}(?:at|caused by:) .*? \()?.*?[\\/](?=[^\\/\n]+:\d+:\d+(?:: error: |\)$))/gm;

export function snapshotPath(script: string): string {
  return `${script.slice(0, script.length - paths.extname(script).length)}.out`;
}

function steady(text: string): string {
  return text.replaceAll("\r\n", "\n").replace(UNSTEADY, "").trim();
}

function difference(path: string, stored: string, printed: string): string {
  const [expected, got] = [stored, printed].map((text) => (text === "" ? [] : text.split("\n")));
  let line = 0;
  while (expected[line] === got[line]) line++;
  const quote = (lines: string[]): string =>
    line < lines.length ? JSON.stringify(lines[line]) : "no more output";
  return `${path}:${line + 1}: expected ${quote(expected)}, got ${quote(got)}\nhelp: If the new output is right, run with --update.`;
}

/** Compares or records the output, and says what is wrong, if anything. */
export function checkSnapshot(
  { path, records }: Snapshot,
  { stdout, stderr }: { stdout: string; stderr: string },
  stopped: ScriptError | undefined,
): string | undefined {
  const endingIn = (report: string): string => steady(`${stdout.trim()}\n${(stderr + report).trim()}`);
  const printed = endingIn(stopped ? describeFailure(stopped) : "");
  const status = statusOf(stopped);
  if (printed === "" && status !== 0) return `ended with status ${status}, and printed nothing`;
  return onDisk(`${records ? "write" : "read"} '${path}'`, () => {
    const bytes = fs.existsSync(path) ? fs.readFileSync(path) : undefined;
    const text = bytes && decodeUtf8(bytes);
    // A compiler's a.out, say, which must not be overwritten.
    if (bytes && text === undefined) return `${path} is not UTF-8 text, so it is no snapshot`;
    const stored = text && steady(withoutByteOrderMark(text));
    const [expected, got] = [stored, printed].map((side) => (stopped ? side?.replace(FOLDERS, "$1") : side));
    if (expected === got) return undefined;
    if (stopped && stored !== undefined && KUJO_REPORT.test(stored)) {
      if (stored.replace(KUJO_REPORT, "$1") === endingIn(stopped.message)) return undefined;
    }
    if (!records) return difference(path, expected ?? "", got ?? "");
    fs.writeFileSync(path, printed);
    return undefined;
  });
}
