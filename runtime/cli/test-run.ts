import { createHost } from "#platform";
import { Session } from "../embed/session.js";
import { Script } from "../modules/script.js";
import type { ScriptError } from "../syntax/errors.js";
import type { Statement } from "../syntax/tree.js";
import { reportFailure, Status, usageError } from "./failure.js";
import { failureOf, finish } from "./finish.js";
import type { Command } from "./flags.js";
import { runJob, type Placement } from "./main-thread.js";
import { INTERPRETER_FLAG, SESSION_FLAGS } from "./session-flags.js";
import { settingsFrom, type Settings } from "./settings.js";
import { readProgram, type ProgramText } from "./sources.js";
import { paint, print } from "./terminal.js";

export interface TestRunJob extends ProgramText {
  readonly settings: Settings;
  readonly verbose: boolean;
}

interface Result {
  readonly name: string;
  readonly milliseconds: number;
  readonly failure: ScriptError | undefined;
}

const RULE = "=".repeat(60);
/** Kujo runs none of a file's top level. Of these, tests need what is defined, and the program's own work stays undone. */
const SKIPPED = new Set<Statement["kind"]>(["expression", "if", "while", "for", "match", "try", "return"]);

function testNames(body: readonly Statement[]): string[] {
  return body.flatMap((node) =>
    node.kind === "test_group" ? testNames(node.body) : node.kind === "test" ? [node.block.name] : [],
  );
}

function describeResult({ name, milliseconds, failure }: Result): string {
  const line = `  ${failure ? paint("red", `✗ ${name}`) : paint("green", `✓ ${name}`)} (${milliseconds}ms)`;
  return failure ? `${line}\n    ${paint("red", "Error")}: ${failure.message}` : line;
}

/** The layout is Kujo's, which scripts around it may read. */
function summary(results: readonly Result[], failed: number, verbose: boolean): string {
  return [
    "",
    RULE,
    paint("bold", "Test Results"),
    RULE,
    ...(verbose ? [...results.map(describeResult), ""] : []),
    `Tests: ${results.length} total, ${results.length - failed} passed, ${failed} failed`,
    `Time:  ${results.reduce((sum, { milliseconds }) => sum + milliseconds, 0)}ms`,
    RULE,
    "",
    failed > 0 ? paint("red", `${failed} test(s) failed`) : paint("green", "All tests passed! ✨"),
  ].join("\n");
}

export async function testBlocks(
  { name, path, content, settings, verbose }: TestRunJob,
  placement: Placement,
): Promise<number> {
  const script = new Script(name, content, placement.parse);
  const { body } = script.tree;
  const names = testNames(body);
  if (names.length === 0) {
    print(`No tests found in ${name}`);
    return Status.RUNTIME;
  }
  body.push(...body.splice(0).filter(({ kind }) => !SKIPPED.has(kind)));

  const results: Result[] = [];
  const session = new Session({ ...settings, ...placement, host: createHost() });
  const stopped = await finish(session, async () => {
    const { unit } = await session.run(script, { path, tests: true });
    for (const [index, test] of unit.tests.entries()) {
      const started = performance.now();
      const failure = await failureOf(() => session.perform(session.vm.callSteps(test, [])));
      results.push({ name: names[index], milliseconds: Math.round(performance.now() - started), failure });
      if (failure) reportFailure(failure);
    }
  });
  if (stopped) return reportFailure(stopped);
  const failed = results.filter(({ failure }) => failure).length;
  print(summary(results, failed, verbose));
  return failed > 0 ? Status.FAILED : Status.OK;
}

export const command: Command = {
  usage: ["test-run [FLAGS] FILE"],
  description:
    "Runs a file's test blocks and reports as Kujo does. Of the top level, only imports,\ndeclarations and assignments run.",
  flags: {
    Options: [{ name: "verbose", short: "v", help: "List each test" }, INTERPRETER_FLAG],
    ...SESSION_FLAGS,
  },
  run({ flags, operands }) {
    if (operands.length !== 1)
      usageError("test-run takes one file", "'scruff test' takes several, and folders.");
    const job = { settings: settingsFrom(flags), ...readProgram(operands[0]), verbose: flags.has("verbose") };
    return runJob<TestRunJob>("test-run", job, testBlocks);
  },
};
