// The most steps that an engine which backtracks can take over a pattern, in ASCII text of a given length.
import { spend } from "../../values/meter.js";
import { ALL_ASCII, asciiIn } from "./ascii-sets.js";
import { sizeOf, type Node } from "./tree.js";

/** A repeat is thought of as written out, unless that comes to more nodes than this. */
const MAX_UNROLLED = 4096;

/** What is known of the rest of a pattern, from some point on. */
interface Rest {
  /** The characters at which it may get anywhere. At another, it fails within `glance` steps. */
  readonly first: bigint;
  readonly glance: number;
  /** The most steps that it takes, besides reading what a match then has. */
  readonly steps: number;
  readonly neverFails: boolean;
}

const MATCH: Rest = { first: ALL_ASCII, glance: 1, steps: 1, neverFails: true };

const UNBOUNDED: Rest = { first: ALL_ASCII, glance: Infinity, steps: Infinity, neverFails: false };

function either(a: Rest, b: Rest): Rest {
  const areApart = (a.first & b.first) === 0n;
  return {
    first: a.first | b.first,
    glance: a.glance + b.glance,
    steps: 1 + (areApart ? Math.max(a.steps + b.glance, a.glance + b.steps) : a.steps + b.steps),
    neverFails: a.neverFails || b.neverFails,
  };
}

function beforeRun(characters: bigint, min: number, turns: number, rest: Rest): Rest {
  // Giving back a character is of no use if the rest cannot start with it.
  const retry = (characters & rest.first) === 0n ? rest.glance : rest.steps;
  return {
    first: characters | (min === 0 ? rest.first : 0n),
    glance: 1 + (min === 0 ? rest.glance : 0),
    steps: 1 + rest.steps + (rest.neverFails ? min : turns * (1 + retry)),
    neverFails: min === 0 && rest.neverFails,
  };
}

function beforeRepeat(
  { body, min, max }: Node & { kind: "repeat" },
  rest: Rest,
  length: number,
  copies: number,
): Rest {
  if (body.kind === "set") return beforeRun(asciiIn(body), min, Math.min(max, length), rest);
  const count = Math.min(max, length + 1);
  if (copies * count * sizeOf(body) > MAX_UNROLLED) return UNBOUNDED;
  let turns = rest;
  for (let turn = count; turn > 0; turn--) {
    turns = before(body, turns, length, copies * count);
    if (turn > min) turns = either(turns, rest);
  }
  return turns;
}

/** `copies` is how often the repeats around the node write it out. */
function before(node: Node, rest: Rest, length: number, copies: number): Rest {
  spend(1);
  const steps = 1 + rest.steps;
  switch (node.kind) {
    case "set":
      return { first: asciiIn(node), glance: 1, steps, neverFails: false };
    case "group":
      return before(node.body, { ...rest, steps, glance: 1 + rest.glance }, length, copies);
    case "repeat":
      return beforeRepeat(node, rest, length, copies);
    case "sequence":
      return node.parts.reduceRight((after, part) => before(part, after, length, copies), rest);
    case "choice":
      return node.parts.map((part) => before(part, rest, length, copies)).reduce(either);
    default: {
      const first = node.kind === "text" && node.edge === "end" ? 0n : rest.first;
      return { first, glance: 1 + rest.glance, steps, neverFails: false };
    }
  }
}

function isAnchored(node: Node): boolean {
  if (node.kind === "sequence") return node.parts.length > 0 && isAnchored(node.parts[0]);
  return node.kind === "text" && node.edge === "start";
}

/** For finding every match. It may be Infinity or NaN. No repeat's body may match empty text. */
export function worstCase(root: Node, length: number): number {
  const { steps } = before(root, MATCH, length, 1);
  return length + steps * (isAnchored(root) ? 1 : length + 1);
}
