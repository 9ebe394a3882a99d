// What builtins are likely to give. Their signatures say much, but nothing of the parts of a collection.
import type { Builtin } from "../../values/builtin.js";
import { Kind } from "../profile.js";
import { ANY_PART, Guess, type Origin, type PartKey } from "./guess.js";
import { bitsResult } from "./operator-guesses.js";

const KINDS = new Map<string, number>(
  Object.entries({
    ...{ null: Kind.NULL, bool: Kind.BOOL, int: Kind.INT32, float: Kind.FLOAT, string: Kind.STRING },
    ...{ number: Kind.INT32 | Kind.FLOAT, array: Kind.ARRAY, dict: Kind.DICT },
  }),
);

/** `made` is the array that the step makes, if it makes one. `key` is the second argument, as a key. */
type Rule = (args: readonly Guess[], made: Origin, key: PartKey) => Guess;

export function holding(made: Origin, items: Guess): Guess {
  return Guess.from(made).write(ANY_PART, items);
}

const rearranged: Rule = ([source], made) =>
  holding(made, source.read(ANY_PART)).add(
    Guess.of(source.isUnknown ? 0 : source.kinds & Kind.STRING),
    false,
  );
const restAndItem: Rule = ([source], made) =>
  Guess.from(made).write("0", source).write("1", source.read(ANY_PART));

function named(names: string, rule: Rule): [string, Rule][] {
  return names.split(" ").map((name) => [name, rule]);
}

const RULES = new Map<string, Rule>([
  ...named("push append insert", ([list, ...others]) => list.write(ANY_PART, others[others.length - 1])),
  ...named("concat merge update", ([first, second]) => first.write(ANY_PART, second.read(ANY_PART))),
  ...named("sort sort_by reverse slice take skip unique values", rearranged),
  ...named("pop remove_at", restAndItem),
  ...named("remove", (args, made, key) =>
    (args[0].kinds & Kind.DICT ? restAndItem : rearranged)(args, made, key),
  ),
  ...named("get get_default", ([dict, , fallback = Guess.of(Kind.NULL)], _, key) =>
    dict.read(key).add(fallback, false),
  ),
  ...named("split words lines keys", (_, made) => holding(made, Guess.of(Kind.STRING))),
  ...named("range", (_, made) => holding(made, Guess.of(Kind.INT32))),
  ...named("sum", ([list]) => Guess.of(list.read(ANY_PART).kinds & (Kind.INT | Kind.FLOAT))),
]);

export function builtinResult(
  { name, signature }: Builtin,
  args: readonly Guess[],
  made: Origin,
  key: PartKey,
): Guess {
  const rule = args.length >= signature.minArguments ? RULES.get(name) : undefined;
  if (rule) return rule(args, made, key);
  if (name.startsWith("bit_"))
    return Guess.of(bitsResult(name, args.at(0)?.kinds ?? 0, args.at(1)?.kinds ?? 0));
  return Guess.of(signature.result.names.reduce((kinds, type) => kinds | (KINDS.get(type) ?? Kind.ALL), 0));
}
