import { fail } from "../../../syntax/errors.js";
import { waiting, type Builtin } from "../../../values/builtin.js";
import type { Value } from "../../../values/value.js";
import type { Vm } from "../../../values/vm.js";
import { stringsOf } from "../../support/arguments.js";
import { outsideTimeout, Remote } from "../outside.js";
import { decodeUtf8, lossyText } from "../../support/utf8.js";
import type { Waits } from "../waits.js";
import { processOptions, type ProcessOptions } from "./options.js";
import { Output } from "./output.js";

const SHELL = { capability: "shell-exec" } as const;
const PROGRAM = { capability: "process-exec" } as const;

interface Outcome {
  status: number;
  stopped: "timeout" | "cancelled" | undefined;
  stdout: Uint8Array;
  stderr: Uint8Array;
  truncated: { stdout: boolean; stderr: boolean };
}

function* run(
  vm: Vm,
  command: string | string[],
  options: ProcessOptions,
  input?: Uint8Array,
): Waits<Outcome> {
  const { files } = vm.host;
  const what = `Failed to spawn process '${typeof command === "string" ? command : command.join(" ")}'`;
  const outputs = { stdout: new Output(vm, "stdout", options), stderr: new Output(vm, "stderr", options) };
  const { stdout, stderr } = outputs;
  const remote = new Remote(vm);
  try {
    stdout.openLog();
    stderr.openLog();
    vm.host.flush();
    const request = {
      command,
      input,
      folder: files.resolve(options.folder ?? "."),
      environment: options.environment,
      timeoutMs: outsideTimeout(options.timeoutMs),
      cancelFile: options.cancelFile && files.resolve(options.cancelFile),
    };
    yield* remote.ask("processStart", request, what);
    let event = yield* remote.ask("processNext", {}, what);
    for (; event.kind !== "exit"; event = yield* remote.ask("processNext", {}, what)) {
      outputs[event.kind].add(event.bytes);
    }
    const captured = { stdout: stdout.finish(), stderr: stderr.finish() };
    return { ...event, ...captured, truncated: { stdout: stdout.truncated, stderr: stderr.truncated } };
  } finally {
    remote.close();
    stdout.closeLog();
    stderr.closeLog();
  }
}

function resultOf(vm: Vm, { status, stopped, stdout, stderr, truncated }: Outcome): Value {
  const fields = {
    exitcode: status,
    success: status === 0 && !stopped,
    stdout: lossyText(stdout),
    stderr: lossyText(stderr),
    timed_out: stopped === "timeout",
    cancelled: stopped === "cancelled",
    stdout_truncated: truncated.stdout,
    stderr_truncated: truncated.stderr,
  };
  return vm.structType("ProcessResult").create(Object.entries(fields));
}

/** The output of a process that had to succeed. */
function outputOf(outcome: Outcome, options: ProcessOptions, subject: string, failed = "failed"): Uint8Array {
  const { status, stopped, truncated } = outcome;
  if (stopped === "timeout") fail("IO", `${subject} timed out after ${options.timeoutMs}ms`);
  if (truncated.stdout || truncated.stderr) {
    fail("IO", `${subject} output exceeded max_output_bytes (${options.maxOutputBytes})`);
  }
  if (status !== 0) fail("IO", `${subject} ${failed} with exit code ${status}: ${lossyText(outcome.stderr)}`);
  return outcome.stdout;
}

function shellLine(builtin: string, command: string): string {
  const advice = "use spawn_process([...]) for structured argv execution";
  if (command.trim() === "") fail("INVALID_ARGUMENT", `${builtin}() command must not be empty; ${advice}`);
  if (command.includes("\0")) fail("INVALID_ARGUMENT", `${builtin}() command contains NUL byte`);
  if (/[\r\n]/.test(command)) fail("INVALID_ARGUMENT", `${builtin}() command contains newline; ${advice}`);
  return command;
}

function commandOf(builtin: string, list: Value): string[] {
  const command = stringsOf(`${builtin}: a command`, list);
  if (!command[0]) fail("INVALID_ARGUMENT", `${builtin} requires a non-empty array of command arguments`);
  if (command.some((part) => part.includes("\0")))
    fail("INVALID_ARGUMENT", `${builtin}: an argument contains a NUL`);
  return command;
}

export const processBuiltins: readonly Builtin[] = [
  waiting(
    "spawn_process(command: array, options?: dict) -> struct",
    "Runs a program with no shell. The result has `exitcode`, `success`, `stdout`, `stderr`, `timed_out`, `cancelled`, `stdout_truncated` and `stderr_truncated`. Options: `cwd`, `timeout_ms` (30000), `max_output_bytes` (1 MB), `env`, `inherit_env`, `env_allow`, `env_deny`, `redact_values`, `stream_channel`, `stream_stdout_path`, `stream_stderr_path`, `cancel_file`.",
    function* (command, options, vm) {
      const name = "spawn_process";
      return resultOf(vm, yield* run(vm, commandOf(name, command), processOptions(vm, name, options)));
    },
    PROGRAM,
  ),
  waiting(
    "pipe_commands(commands: array, options?: dict) -> string",
    "Runs each program on the output of the one before, and returns the last output. Any failure is an error.",
    function* ({ items }, dict, vm) {
      const options = processOptions(vm, "pipe_commands", dict);
      let piped: Uint8Array | undefined;
      for (const command of items.map((item) => commandOf("pipe_commands", item))) {
        piped = outputOf(yield* run(vm, command, options, piped), options, `Command '${command.join(" ")}'`);
      }
      if (!piped) fail("INVALID_ARGUMENT", "pipe_commands requires a non-empty array of commands");
      return decodeUtf8(piped) ?? fail("INVALID_DATA", "Failed to decode output as UTF-8");
    },
    PROGRAM,
  ),
  waiting(
    "execute(command: string, options?: dict) -> string",
    "Runs a line in the shell, and returns its output. A failure is an error.",
    function* (command, dict, vm) {
      const options = processOptions(vm, "execute", dict);
      const outcome = yield* run(vm, shellLine("execute", command), options);
      return lossyText(outputOf(outcome, options, "execute()", "command failed"));
    },
    SHELL,
  ),
  waiting(
    "execute_status(command: string, options?: dict) -> struct",
    "Runs a line in the shell, with the options and result of `spawn_process`.",
    function* (command, options, vm) {
      const name = "execute_status";
      return resultOf(vm, yield* run(vm, shellLine(name, command), processOptions(vm, name, options)));
    },
    SHELL,
  ),
];
