import { fail } from "../../../syntax/errors.js";
import type { Dict } from "../../../values/dict.js";
import type { Vm } from "../../../values/vm.js";
import { Options } from "../../support/arguments.js";
import { Channel } from "../channel.js";
import { checkVariable } from "../environment.js";

const NAMES = [
  ...["cwd", "timeout_ms", "max_output_bytes", "inherit_env", "env_allow", "env_deny", "env"],
  ...["stream_channel", "stream_stdout_path", "stream_stderr_path", "redact_values", "cancel_file"],
];
const MB = 1024 * 1024;

export interface ProcessOptions {
  builtin: string;
  folder: string | undefined;
  environment: [string, string][];
  timeoutMs: number;
  maxOutputBytes: number;
  channel: Channel | undefined;
  logs: { stdout: string | undefined; stderr: string | undefined };
  secrets: string[];
  cancelFile: string | undefined;
}

function environmentOf(vm: Vm, builtin: string, options: Options): [string, string][] {
  const [allowed, inherits] = [options.strings("env_allow"), options.bool("inherit_env") ?? true];
  const denied = new Set(options.strings("env_deny"));
  const kept = allowed && new Set(allowed);
  const inherited = Array.from(vm.host.environment).filter(
    ([name]) => (kept?.has(name) ?? inherits) && !denied.has(name),
  );
  const added = options.pairs("env") ?? [];
  for (const [name, value] of added) checkVariable(builtin, name, value);
  return [...inherited, ...added];
}

export function processOptions(vm: Vm, builtin: string, dict: Dict | undefined): ProcessOptions {
  const unknown = dict?.keys().find((name) => !NAMES.includes(name));
  if (unknown !== undefined) {
    fail(
      "INVALID_ARGUMENT",
      `unsupported process option '${unknown}'; supported options are ${NAMES.join(", ")}`,
    );
  }
  const options = new Options(builtin, dict);
  const path = (name: string): string | undefined => {
    const text = options.string(name);
    return text === "" ? fail("INVALID_ARGUMENT", `${builtin}: option '${name}' must not be empty`) : text;
  };
  return {
    builtin,
    folder: path("cwd"),
    environment: environmentOf(vm, builtin, options),
    timeoutMs: Math.trunc(options.number("timeout_ms", 1) ?? 30_000),
    maxOutputBytes: Math.trunc(options.number("max_output_bytes", 1, 16 * MB) ?? MB),
    channel: options.typed("stream_channel", "a channel", (value) => value instanceof Channel),
    logs: { stdout: path("stream_stdout_path"), stderr: path("stream_stderr_path") },
    secrets: options.strings("redact_values")?.filter(Boolean) ?? [],
    cancelFile: path("cancel_file"),
  };
}
