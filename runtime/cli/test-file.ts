import { createHost } from "#platform";
import { Session } from "../embed/session.js";
import { Script } from "../modules/script.js";
import { decodeSource } from "../syntax/decode.js";
import type { ScriptError } from "../syntax/errors.js";
import { expectationsIn, mismatch } from "./expectations.js";
import { describeFailure, Status, statusOf } from "./failure.js";
import { failureOf, finish } from "./finish.js";
import type { Settings } from "./settings.js";
import { checkSnapshot, type Snapshot } from "./snapshots.js";
import type { ProgramText } from "./sources.js";

export interface TestProgram extends ProgramText {
  readonly snapshot?: Snapshot;
}

export interface TestResult {
  readonly name: string;
  /** Absent if it passed. */
  readonly problem?: string;
}

const TEST_BLOCK = /^\s*test(_group)?\s+"/m;

export function readableText({ name, content }: ProgramText): string | undefined {
  try {
    return decodeSource(name, content).text;
  } catch {
    return undefined;
  }
}

/** By its text, so that a test with a syntax error is found, and fails. */
export function isTest(program: TestProgram): boolean {
  if (program.snapshot) return true;
  const text = readableText(program);
  // A file that cannot be read may well be one.
  return text === undefined || TEST_BLOCK.test(text) || expectationsIn(text) !== undefined;
}

function join(...parts: string[]): string {
  return parts
    .map((part) => part.trimEnd())
    .filter((part) => part !== "")
    .join("\n");
}

function account(failure: ScriptError): string {
  return describeFailure(failure) || failure.message;
}

/** Whether the script itself ended so. A snapshot of a syntax error, or of a limit, would pass and prove nothing. */
function isOwnEnding(stopped: ScriptError): boolean {
  return stopped.kind === "EXIT" || (!stopped.fatal && statusOf(stopped) === Status.RUNTIME);
}

/** Runs the script in a session of its own, then its test blocks, and holds its output against its comments and its snapshot. */
export async function testFile(
  { name, path, content, snapshot }: TestProgram,
  settings: Settings,
): Promise<TestResult[]> {
  const source = decodeSource(name, content);
  const output = { stdout: "", stderr: "" };
  /** That of the test block in progress, which is shown only if it fails. */
  let aside: string[] | undefined;
  const host = createHost({ write: (stream, text) => void (aside?.push(text) ?? (output[stream] += text)) });
  const session = new Session({ ...settings, host });

  const hasBlocks = TEST_BLOCK.test(source.text);
  // Kujo's `test` runs no blocks, and applications that pass it have blocks that fail.
  const tests = !(snapshot && name.endsWith(".kujo"));
  const results: TestResult[] = [];
  const stopped = await finish(session, async () => {
    const { unit } = await session.run(new Script(name, source.text), { path, tests });
    for (const test of unit.tests) {
      aside = [];
      const failure = await failureOf(() => session.perform(session.vm.callSteps(test, [])));
      results.push({
        name: `${name} > ${test.name}`,
        problem: failure && join(aside.join(""), account(failure)),
      });
    }
    aside = undefined;
  });

  const expected = expectationsIn(source.text);
  const status = statusOf(stopped);
  const missedBlocks = stopped && hasBlocks && tests && results.length === 0;
  if (missedBlocks && status === 0) return [{ name, problem: "exited before its test blocks could run" }];
  const compared = snapshot && (!stopped || (isOwnEnding(stopped) && !missedBlocks));
  if (compared) {
    const note = hasBlocks && !tests ? " (its test blocks are left to test-run)" : "";
    results.unshift({ name: snapshot.path + note, problem: checkSnapshot(snapshot, output, stopped) });
  }
  if (expected) {
    const stderr = output.stderr + (stopped ? describeFailure(stopped) : "");
    // The quoted source line may hold the very comment, which would then always be found.
    const said = stderr.replace(/^ \d+ \| .*$/gm, "");
    const wrong = mismatch(
      expected,
      { ...output, stderr: said, status },
      (at) => `${name}:${source.locate(at).line}`,
    );
    return [{ name, problem: wrong && join(wrong, stderr) }, ...results];
  }
  if (stopped && status !== 0 && !compared)
    return [...results, { name, problem: join(output.stdout, output.stderr, account(stopped)) }];
  return results.length > 0 ? results : [{ name }];
}
