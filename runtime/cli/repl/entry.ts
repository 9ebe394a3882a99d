import type { Session } from "../../embed/session.js";
import { Script } from "../../modules/script.js";
import { toScriptError } from "../../syntax/errors.js";
import { display } from "../../values/display.js";
import { WholeFloat } from "../../values/numbers.js";
import { NativeFunction } from "../../values/native.js";
import type { Value } from "../../values/value.js";
import { usageError } from "../failure.js";
import { paint } from "../terminal.js";

const MAX_SHOWN = 10_000;

/** Code, or the request to list the variables. */
type Entry = Script | "vars";

/** Undefined if more lines could finish the text, unless `isLast` says that none will come. */
export function parseEntry(text: string, isLast: boolean): Entry | undefined {
  const [command] = /^\s*:\w+/.exec(text) ?? [];
  if (command)
    return command.trim() === ":vars"
      ? "vars"
      : usageError(`Unknown command '${command.trim()}'`, "Type :help for the list.");
  const code = text.trimEnd();
  try {
    const script = new Script("<repl>", code);
    const { body } = script.tree;
    const last = body.at(-1);
    if (last?.kind === "expression") body[body.length - 1] = { ...last, kind: "return" };
    return script;
  } catch (thrown) {
    const { frames, message } = toScriptError(thrown);
    const endedEarly =
      frames[0]?.offset >= code.length ||
      /^Unterminated block comment|found the end of the file/.test(message);
    if (isLast || !endedEarly) throw thrown;
    return undefined;
  }
}

/** As `print` would, except where that hides what the value is. */
function show(value: Value): string {
  if (value instanceof NativeFunction)
    return `${value.name}${value.signatureText}\n${paint("dim", value.doc)}`.trimEnd();
  const text =
    typeof value === "string"
      ? JSON.stringify(value)
      : display(value) + (value instanceof WholeFloat ? ".0" : "");
  return text.length > MAX_SHOWN
    ? `${text.slice(0, MAX_SHOWN)}... (${text.length - MAX_SHOWN} more characters)`
    : text;
}

export async function evaluate(session: Session, entry: Entry, signal: AbortSignal): Promise<void> {
  const { vm } = session;
  // Showing a value can take as long as any script, so it too runs where Ctrl-C and the limits reach it.
  const say = (label: string, value: Value): void =>
    session.performNow(() => vm.host.write("stdout", `${label}${show(value)}\n`));
  if (entry === "vars") {
    for (const [name, { cell }] of vm.globals)
      if (cell.read() !== undefined) say(`${name} = `, cell.read() ?? null);
    return;
  }
  const { value } = await session.run(entry, { signal });
  if (value !== null) say("", value);
}
