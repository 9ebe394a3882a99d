import { CommandError, Status } from "./failure.js";
import { parseInvocation, type Command } from "./flags.js";
import { helpFor } from "./help.js";
import { print } from "./terminal.js";

/** Parses the words and runs the command, or shows its help. `name` is what follows `scruff` to call it. */
export async function runCommand(command: Command, words: readonly string[], name: string): Promise<number> {
  try {
    const invocation = parseInvocation(command, words);
    if (!invocation.flags.has("help")) return await command.run(invocation);
    print(helpFor(command));
    return Status.OK;
  } catch (error) {
    if (error instanceof CommandError && error.status === Status.USAGE)
      error.hint ??= `See 'scruff ${name} --help'.`;
    throw error;
  }
}
