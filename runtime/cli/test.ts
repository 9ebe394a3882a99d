import { toScriptError } from "../syntax/errors.js";
import { describeFailure, Status } from "./failure.js";
import type { Command } from "./flags.js";
import { INTERPRETER_FLAG, SESSION_FLAGS } from "./session-flags.js";
import { settingsFrom, type Settings } from "./settings.js";
import { isFolder, readProgram, scriptsIn, type ProgramText } from "./sources.js";
import { paint, print } from "./terminal.js";
import { isTest, testFile, type TestResult } from "./test-file.js";
import { startThread } from "./thread.js";

export interface TestJob {
  readonly programs: readonly ProgramText[];
  readonly settings: Settings;
  readonly quiet: boolean;
}

export async function testFiles({ programs, settings, quiet }: TestJob): Promise<number> {
  let [passed, failed] = [0, 0];
  for (const program of programs) {
    const results = await testFile(program, settings).catch((thrown): TestResult[] => [
      { name: program.name, problem: describeFailure(toScriptError(thrown)) },
    ]);
    for (const { name, problem } of results) {
      if (problem === undefined) {
        passed++;
        if (!quiet) print(`${paint("green", "ok")}   ${name}`);
      } else {
        failed++;
        print(`${paint("red", "FAIL")} ${name}\n${problem.replace(/^/gm, "     ")}`);
      }
    }
  }
  print(`\n${paint(failed > 0 ? "red" : "green", `${passed} passed, ${failed} failed`)}`);
  return failed > 0 ? Status.TESTS_FAILED : Status.OK;
}

export const command: Command = {
  usage: ["test [FLAGS] [PATH...]"],
  description: `Runs the named scripts, and the tests in the named folders: by default tests/, or else the
current folder. A test is a 'test "name" { ... }' block, or a script whose comments (# or //) say
what it does:

  # expect: TEXT   the next line of standard output
  # error: TEXT    standard error contains TEXT
  # exit: N        the exit status`,
  flags: {
    Options: [
      { name: "quiet", short: "q", help: "List failures alone" },
      INTERPRETER_FLAG,
      // Kujo's, which change nothing here.
      { name: "verbose", short: "v" },
      { name: "runtime", value: "NAME" },
    ],
    ...SESSION_FLAGS,
  },
  async run({ flags, operands }) {
    const settings = settingsFrom(flags);
    const paths = operands.length > 0 ? operands : [isFolder("tests") ? "tests" : "."];
    const programs = paths.flatMap((path) =>
      isFolder(path) ? scriptsIn(path).map(readProgram).filter(isTest) : [readProgram(path)],
    );
    if (programs.length > 0)
      return startThread("test", { programs, settings, quiet: flags.has("quiet") }).ended;
    print(`No tests found in ${paths.join(", ")}`);
    return Status.TESTS_FAILED;
  },
};
