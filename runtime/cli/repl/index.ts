import { version } from "../../../package.json";
import { usageError } from "../failure.js";
import type { Command } from "../flags.js";
import { INTERPRETER_FLAG, SESSION_FLAGS } from "../session-flags.js";
import { settingsFrom } from "../settings.js";
import { isTerminal, print } from "../terminal.js";
import { Client } from "./client.js";
import { Prompt } from "./prompt.js";

const KEYS = `  Tab      Complete a name, a member or a module
  Up       Earlier lines
  Ctrl-C   Stop the running code, or drop what is typed
  Ctrl-D   Leave
  :vars    List the variables
  :help    Show this list
  :quit    Leave
A builtin's name alone shows its signature.`;

/** A line that can only go on from the one before. */
const CONTINUATION = /^\s*(else\b|except\b|\|>|&&|\|\||\??\.[A-Za-z_])/;

async function converse(prompt: Prompt, client: Client): Promise<void> {
  for (let entry = ""; ;) {
    const line = await prompt.read(entry === "" ? "> " : "... ");
    if (line === Prompt.INTERRUPTED) {
      entry = "";
    } else if (line === undefined || /^\s*:(q|quit|exit)\s*$/.test(line)) {
      if (entry !== "") await client.ask({ kind: "evaluate", text: entry, isLast: true });
      return;
    } else if (entry === "" && /^\s*:(h|help)\s*$/.test(line)) {
      print(KEYS);
    } else {
      entry += `${line}\n`;
      if (CONTINUATION.test(prompt.pending ?? "")) continue;
      const taken = await prompt.suspended(() =>
        client.ask({ kind: "evaluate", text: entry, isLast: false }),
      );
      if (taken) entry = "";
    }
  }
}

export const command: Command = {
  usage: ["[repl] [FLAGS]"],
  description: `Runs code as it is typed, and shows the value of each expression. Limits apply to each entry.\n\n${KEYS}`,
  flags: { Options: [INTERPRETER_FLAG], ...SESSION_FLAGS },
  async run({ flags, operands }) {
    if (operands.length > 0) usageError("The REPL takes no file", `'scruff run ${operands[0]}' runs it.`);
    const interactive = isTerminal("stdin");
    const client = new Client(settingsFrom(flags), interactive);
    if (interactive) print(`Scruff ${version}. Type :help for help, and Ctrl-D to leave.`);
    const prompt = new Prompt(interactive, (text) => client.ask({ kind: "complete", text }));
    // `exit()` ends the thread while the conversation still waits for it.
    await Promise.race([client.ended, converse(prompt, client)]);
    return client.close();
  },
};
