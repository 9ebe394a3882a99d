import { parseArgs } from "node:util";

export const Status = { OK: 0, BUILD_FAILED: 1, USAGE: 2, INVALID_MODULE: 4, IO: 5 } as const;

/** Ends a command with a message and an exit status. */
export class CommandError extends Error {
  constructor(
    readonly status: number,
    message: string,
  ) {
    super(message);
  }
}

export type Options = Record<string, { type: "string" | "boolean"; short?: string }>;

export interface Invocation {
  /** The one argument that is not an option. */
  subject: string | undefined;
  /** Each option's values, in order. A switch has an empty list. */
  given: Map<string, string[]>;
}

export interface Command {
  help: string;
  options: Options;
  run(invocation: Invocation): Promise<number>;
}

export function usageError(message: string): CommandError {
  return new CommandError(Status.USAGE, message);
}

/** Node would word these errors for a programmer, so the tokens are checked here. */
export function parseInvocation(args: string[], declared: Options): Invocation {
  const options: Options = { ...declared, help: { type: "boolean", short: "h" } };
  const { tokens, positionals } = parseArgs({ args, options, strict: false, tokens: true });
  const given = new Map<string, string[]>();
  for (const token of tokens) {
    if (token.kind !== "option") continue;
    if (!Object.hasOwn(options, token.name)) throw usageError(`Unknown option '${token.rawName}'`);
    const takesValue = options[token.name].type === "string";
    if (takesValue && !token.value) throw usageError(`${token.rawName} needs a value`);
    if (!takesValue && token.value !== undefined) throw usageError(`${token.rawName} takes no value`);
    given.set(token.name, [...(given.get(token.name) ?? []), ...(token.value ? [token.value] : [])]);
  }
  if (positionals.length > 1) throw usageError(`Unexpected argument '${positionals[1]}'`);
  return { subject: positionals[0], given };
}

const REASONS = new Map([
  ["ENOENT", "no such file or folder"],
  ["EACCES", "permission denied"],
  ["EPERM", "permission denied"],
  ["EISDIR", "it is a folder"],
  ["ENOTDIR", "part of the path is not a folder"],
  ["EEXIST", "a file is in the way"],
  ["ENOSPC", "the disk is full"],
  ["EROFS", "the file system is read-only"],
]);

/** Runs a step that uses the file system. `action` completes "Cannot ...". */
export function onDisk<T>(action: string, step: () => T): T {
  try {
    return step();
  } catch (error) {
    const { code, syscall } = error as NodeJS.ErrnoException;
    if (code === undefined || syscall === undefined) throw error;
    throw new CommandError(Status.IO, `Cannot ${action}: ${REASONS.get(code) ?? code}`);
  }
}
