import { suggest } from "../../syntax/suggest.js";
import { buildCommand } from "./build.js";
import { parseInvocation, Status, usageError, type Command } from "./command.js";
import { inspectCommand } from "./inspect.js";
import { newCommand } from "./new.js";
import { reportFailure } from "./report.js";

const COMMANDS = new Map<string, Command>([
  ["new", newCommand],
  ["build", buildCommand],
  ["inspect", inspectCommand],
]);

const HELP = `Usage: scruff module COMMAND

Commands:
  new NAME       Make the folder NAME with a working module, its wrapper and a test
  build [DIR]    Compile a module in AssemblyScript, C or C++
  inspect FILE   List a module's functions, types and the access that it asks for

Each command has its own --help.`;

/** `scruff module ...`. It resolves to the exit status. */
export async function moduleCommand([name = "", ...args]: string[]): Promise<number> {
  const command = COMMANDS.get(name);
  try {
    if (command) {
      const invocation = parseInvocation(args, command.options);
      if (!invocation.given.has("help")) return await command.run(invocation);
    } else if (!["--help", "-h", "help"].includes(name)) {
      const advice = suggest(name, COMMANDS.keys()) ?? "The commands are new, build and inspect.";
      throw usageError(name ? `Unknown command '${name}'. ${advice}` : `No command was given. ${advice}`);
    }
    console.log(command?.help ?? HELP);
    return Status.OK;
  } catch (error) {
    const status = reportFailure(error);
    if (status === Status.USAGE) console.error(`See \`scruff module ${command ? `${name} ` : ""}--help\`.`);
    return status;
  }
}
