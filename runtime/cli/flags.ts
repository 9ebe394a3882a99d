import { suggest } from "../syntax/suggest.js";
import { usageError } from "./failure.js";

export interface Flag {
  readonly name: string;
  readonly short?: string;
  /** What the help calls its value. A flag without one is a switch. */
  readonly value?: string;
  /** The value may be left out, so it is given only as `--name=value` and never takes the next word. */
  readonly optional?: boolean;
  /** A flag without it is left out of the help. */
  readonly help?: string;
}

export interface Invocation {
  /** Each flag that was given, with its values in order. A use without a value is the empty string. */
  readonly flags: ReadonlyMap<string, readonly string[]>;
  readonly operands: readonly string[];
}

export interface Command {
  readonly usage: readonly string[];
  readonly description: string;
  /** By their heading in the help. */
  readonly flags: Readonly<Record<string, readonly Flag[]>>;
  /** Whether the words so far have named a script. From then on, a word that is not a flag of ours is the script's. */
  hasScript?(invocation: Invocation): boolean;
  readonly leavesHelpToScript?: boolean;
  /** Resolves to the exit status. */
  run(invocation: Invocation): Promise<number>;
}

export const HELP_FLAG: Flag = { name: "help", short: "h", help: "Show this help" };

function valueOf(flag: Flag, attached: string | undefined, rest: string[]): string {
  if (!flag.value && attached !== undefined) usageError(`--${flag.name} takes no value`);
  if (!flag.value || (flag.optional && attached === undefined)) return "";
  const value = attached ?? rest.shift();
  // An empty list, as from an unset shell variable, must not pass for the bare flag, which grants everything.
  if (value === undefined || (value === "" && flag.optional))
    usageError(`--${flag.name} needs a value: ${flag.value}`);
  return value;
}

export function parseInvocation(command: Command, words: readonly string[]): Invocation {
  const known = [...Object.values(command.flags).flat(), HELP_FLAG];
  const flags = new Map<string, string[]>();
  const operands: string[] = [];
  const rest = [...words];
  for (let word; (word = rest.shift()) !== undefined && word !== "--";) {
    const [, spelling, attached] = /^(--[^=]*|-.+)(?:=(.*))?$/s.exec(word) ?? [];
    const flag = known.find(
      ({ name, short }) => spelling === `--${name}` || (short && spelling === `-${short}`),
    );
    const hasScript = command.hasScript?.({ flags, operands });
    if (flag && !(flag === HELP_FLAG && hasScript && command.leavesHelpToScript)) {
      flags.set(flag.name, [...(flags.get(flag.name) ?? []), valueOf(flag, attached, rest)]);
    } else if (hasScript) {
      return { flags, operands: [...operands, word, ...rest] };
    } else if (spelling) {
      const names = known.map(({ name }) => `--${name}`);
      usageError(`Unknown flag '${spelling}'`, suggest(spelling, names) ?? suggestByPrefix(spelling, names));
    } else {
      operands.push(word);
    }
  }
  return { flags, operands: [...operands, ...rest] };
}

/** `--timeout` is too far from `--timeout-ms` to count as a slip of the finger. */
function suggestByPrefix(spelling: string, names: readonly string[]): string | undefined {
  const longer = names.filter((name) => name.startsWith(`${spelling}-`));
  return longer.length > 0 ? `Did you mean '${longer.join("' or '")}'?` : undefined;
}
