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
  /** Its one item is the index of the program that is running. */
  readonly progress: Int32Array;
}

export async function testFiles({ programs, settings, quiet, progress }: TestJob): Promise<number> {
  let [passed, failed] = [0, 0];
  for (const [index, program] of programs.entries()) {
    Atomics.store(progress, 0, index);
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

/** A full heap ends the thread, so the file that filled it is named from here. */
function testOnThread(job: Omit<TestJob, "progress">): Promise<number> {
  const progress = new Int32Array(new SharedArrayBuffer(4));
  return startThread("test", { ...job, progress }).ended.catch((thrown) => {
    print(`${paint("red", "FAIL")} ${job.programs[Atomics.load(progress, 0)].name}`);
    throw thrown;
  });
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
    if (programs.length > 0) return testOnThread({ programs, settings, quiet: flags.has("quiet") });
    print(`No tests found in ${paths.join(", ")}`);
    return Status.TESTS_FAILED;
  },
};
