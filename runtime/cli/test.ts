import { fs, paths } from "../host/node/builtins.js";
import { toScriptError } from "../syntax/errors.js";
import { expectationsIn } from "./expectations.js";
import { describeFailure, Status, usageError } from "./failure.js";
import type { Command } from "./flags.js";
import { INTERPRETER_FLAG, SESSION_FLAGS } from "./session-flags.js";
import { settingsFrom, type Settings } from "./settings.js";
import { snapshotPath } from "./snapshots.js";
import { isFolder, readProgram, scriptsIn, type ProgramText } from "./sources.js";
import { paint, print } from "./terminal.js";
import { isTest, readableText, testFile, type TestProgram, type TestResult } from "./test-file.js";
import { startThread } from "./thread.js";

export interface TestJob {
  readonly programs: readonly TestProgram[];
  readonly settings: Settings;
  readonly quiet: boolean;
  /** Its one item is the index of the program that is running. */
  readonly progress: Int32Array;
}

export async function testFiles({ programs, settings, quiet, progress }: TestJob): Promise<number> {
  let [passed, failed] = [0, 0];
  const snapshots = { passed: 0, all: 0 };
  for (const [index, program] of programs.entries()) {
    Atomics.store(progress, 0, index);
    const results = await testFile(program, settings).catch((thrown): TestResult[] => [
      { name: program.name, problem: describeFailure(toScriptError(thrown)) },
    ]);
    if (program.snapshot) {
      snapshots.all++;
      if (results.every(({ problem }) => problem === undefined)) snapshots.passed++;
    }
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
  // In Kujo's words, which scripts around it look for.
  const ofSnapshots =
    snapshots.all > 0 ? `Passed ${snapshots.passed}/${snapshots.all} tests with snapshots\n` : "";
  print(`\n${ofSnapshots}${paint(failed > 0 ? "red" : "green", `${passed} passed, ${failed} failed`)}`);
  return failed > 0 ? Status.FAILED : Status.OK;
}

/** A full heap ends the thread, so the file that filled it is named from here. */
function testOnThread(job: Omit<TestJob, "progress">): Promise<number> {
  const progress = new Int32Array(new SharedArrayBuffer(4));
  return startThread<TestJob>("test", { ...job, progress }).ended.catch((thrown) => {
    print(`${paint("red", "FAIL")} ${job.programs[Atomics.load(progress, 0)].name}`);
    throw thrown;
  });
}

/** Kujo's mark for a file that its `test` passes over. */
const FOR_TEST_RUN = /^(?:.*\r?\n){0,2}.*Run with: kujo test-run/;

function wantsSnapshot(program: ProgramText): boolean {
  const text = readableText(program);
  return text === undefined || (!FOR_TEST_RUN.test(text) && expectationsIn(text) === undefined);
}

/** `isChosen` says that the script may be given its first snapshot. */
function readTest(name: string, update: boolean, isChosen: boolean): TestProgram {
  const program = readProgram(name);
  if (program.path === undefined) return program;
  const path = snapshotPath(program.path);
  const hasSnapshot =
    path !== name && (fs.existsSync(path) || (update && isChosen && wantsSnapshot(program)));
  return hasSnapshot ? { ...program, snapshot: { path, records: update } } : program;
}

/** Scripts further down may be helpers, and those of a folder that nobody chose may not be tests at all. */
function testsAt(path: string, update: boolean, isChosen: boolean): TestProgram[] {
  if (!isFolder(path)) return [readTest(path, update, isChosen)];
  return scriptsIn(path)
    .map((script) => readTest(script, update, isChosen && paths.relative(path, paths.dirname(script)) === ""))
    .filter(isTest);
}

/** Kujo's names. Its `dual` tries both of its engines, which here give the same results. */
const RUNTIMES = ["vm", "interpreter", "dual"];

export const command: Command = {
  usage: ["test [FLAGS] [PATH...]"],
  description: `Runs the named scripts, and the tests in the named folders: by default tests/, or else the
current folder. A test is a 'test "name" { ... }' block, a script with its output in a snapshot
NAME.out beside it, or a script whose comments (# or //) say what it does:

  # expect: TEXT   the next line of standard output
  # error: TEXT    standard error contains TEXT
  # exit: N        the exit status`,
  flags: {
    Options: [
      { name: "quiet", short: "q", help: "List failures alone" },
      { name: "update", help: "Write snapshots, also of named scripts and those directly in the folders" },
      INTERPRETER_FLAG,
      { name: "runtime", value: "NAME", help: "interpreter is --interpreter; vm and dual are the default" },
      // Kujo's, which changes nothing here.
      { name: "verbose", short: "v" },
    ],
    ...SESSION_FLAGS,
  },
  async run({ flags, operands }) {
    const runtime = flags.get("runtime")?.at(-1) ?? "dual";
    if (!RUNTIMES.includes(runtime))
      usageError(`--runtime is one of ${RUNTIMES.join(", ")}, not '${runtime}'`);
    const given = settingsFrom(flags);
    const settings = { ...given, interpreted: given.interpreted || runtime === "interpreter" };
    const chosen = operands.length > 0 ? operands : ["tests"].filter(isFolder);
    const places = chosen.length > 0 ? chosen : ["."];
    const programs = places.flatMap((path) => testsAt(path, flags.has("update"), chosen.length > 0));
    if (programs.length > 0) return testOnThread({ programs, settings, quiet: flags.has("quiet") });
    print(`No tests found in ${places.join(", ")}`);
    if (chosen.flatMap(scriptsIn).length > 0)
      print("To keep what its scripts print as snapshots, run with --update.");
    return Status.FAILED;
  },
};
