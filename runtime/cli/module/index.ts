import { suggest } from "../../syntax/suggest.js";
import { runCommand } from "../dispatch.js";
import { Status, usageError } from "../failure.js";
import type { Command } from "../flags.js";
import { formatHelp } from "../help.js";
import { print } from "../terminal.js";
import { buildCommand } from "./build.js";
import { serveJobs, THREAD_COMMAND } from "./clang/threads.js";
import { inspectCommand } from "./inspect.js";
import { newCommand } from "./new.js";

const COMMANDS = new Map<string, Command>([
  ["new", newCommand],
  ["build", buildCommand],
  ["inspect", inspectCommand],
]);

function help(): string {
  return formatHelp(
    ["module COMMAND"],
    "Makes and examines native modules. Each command has its own --help.",
    [
      [
        "Commands",
        [
          ["new NAME", "Make the folder NAME with a working module, its wrapper and a test"],
          ["build [DIR]", "Compile a module from its sources"],
          ["inspect FILE", "List a module's functions, types and the access that it asks for"],
        ],
      ],
    ],
  );
}

/** `-DNAME=1` and `-Ifolder` are how compilers are told, so those are two words. */
function splitAttachedValues(words: readonly string[]): string[] {
  return words.flatMap((word) => (/^-[DI]./s.test(word) ? [word.slice(0, 2), word.slice(2)] : word));
}

/** `scruff module ...`. It resolves to the exit status. */
export async function moduleCommand([name = "", ...words]: readonly string[]): Promise<number> {
  if (name === THREAD_COMMAND) return serveJobs();
  const command = COMMANDS.get(name);
  if (command) return runCommand(command, splitAttachedValues(words), `module ${name}`);
  if (!["--help", "-h", "help"].includes(name)) {
    const advice = suggest(name, COMMANDS.keys()) ?? "The commands are new, build and inspect.";
    usageError(name ? `Unknown command '${name}'` : "No command was given", advice);
  }
  print(help());
  return Status.OK;
}
