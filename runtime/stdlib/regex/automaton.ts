// Runs brief searches, and those that RE2 cannot. Like RE2 it follows every path at once, so a search takes linear time.
import { reserve, spend } from "../../values/meter.js";
import { characterTest, SHORTHANDS, type CharacterTest } from "./sets.js";
import { canBeEmpty, type Edge, type Node, type Tree, type WordPlace } from "./tree.js";

const STATE_BYTES = 96;
/** What a set's test keeps. */
const TEST_BYTES = 2048;

type PlaceTest = (text: string, at: number) => boolean;

/** Reads a character, tests or notes the place, or forks. The one with no `next` is the match. */
class State {
  reads: CharacterTest | undefined;
  holds: PlaceTest | undefined;
  /** The index under which the place is noted, or -1. */
  slot = -1;
  /** The path to take if `next` fails. */
  otherwise: State | undefined;
  /** The last step that reached it. */
  step = 0;

  constructor(public next?: State) {}
}

const WORD_PLACES: Record<WordPlace, (before: boolean, after: boolean) => boolean> = {
  boundary: (before, after) => before !== after,
  inside: (before, after) => before === after,
  start: (before, after) => !before && after,
  end: (before, after) => before && !after,
  "start-half": (before) => !before,
  "end-half": (_, after) => !after,
};

function wordTest(place: WordPlace, unicode: boolean): PlaceTest {
  const isWord = characterTest(SHORTHANDS.w[Number(unicode)], "none");
  const holds = WORD_PLACES[place];
  return (text, at) => {
    const pair = at > 1 ? (text.codePointAt(at - 2) as number) : 0;
    const before = at > 0 && isWord(pair > 0xffff ? pair : text.charCodeAt(at - 1));
    return holds(before, at < text.length && isWord(text.codePointAt(at) as number));
  };
}

function lineTest(edge: Edge, crlf: boolean): PlaceTest {
  return (text, at) => {
    const beside: string | undefined = text[edge === "start" ? at - 1 : at];
    if (crlf && text[at - 1] === "\r" && text[at] === "\n") return false;
    return beside === undefined || beside === "\n" || (crlf && beside === "\r");
  };
}

/** Builds states from the last to the first, so each is made knowing what follows it. */
class Builder {
  /** A node under a count is built many times, and its test once. */
  private readonly tests = new Map<Node, Pick<State, "reads"> | Pick<State, "holds">>();

  build(node: Node, next: State): State {
    spend(4);
    reserve(STATE_BYTES);
    if (node.kind === "repeat") return this.repeat(node, next);
    if (node.kind === "group")
      return noting(2 * node.index, this.build(node.body, noting(2 * node.index + 1, next)));
    if (!("parts" in node)) return Object.assign(new State(next), this.test(node));
    if (node.kind === "sequence") return node.parts.reduceRight((rest, part) => this.build(part, rest), next);
    return node.parts
      .map((part) => this.build(part, next))
      .reduceRight((rest, first) => fork(first, rest, true));
  }

  private test(node: Node & { kind: "set" | "text" | "line" | "word" }): object {
    let test = this.tests.get(node);
    if (test) return test;
    reserve(TEST_BYTES);
    if (node.kind === "set") test = { reads: characterTest(node.set, node.folding) };
    else if (node.kind === "word") test = { holds: wordTest(node.place, node.unicode) };
    else if (node.kind === "line") test = { holds: lineTest(node.edge, node.crlf) };
    else test = { holds: (text, at) => at === (node.edge === "start" ? 0 : text.length) };
    this.tests.set(node, test);
    return test;
  }

  private repeat({ body, min, max, greedy }: Node & { kind: "repeat" }, next: State): State {
    let first = next;
    if (max === Infinity) {
      const loop = new State();
      const turn = this.build(body, loop);
      Object.assign(loop, fork(turn, next, greedy));
      // A turn that reads nothing would meet the loop's own state again, and lose its place in the order.
      first = min > 0 ? turn : canBeEmpty(body) ? fork(turn, next, greedy) : loop;
    } else {
      for (let i = min; i < max; i++) first = fork(this.build(body, first), next, greedy);
    }
    for (let i = max === Infinity ? 1 : 0; i < min; i++) first = this.build(body, first);
    return first;
  }
}

function noting(slot: number, next: State): State {
  return Object.assign(new State(next), { slot });
}

function fork(more: State, less: State, greedy: boolean): State {
  return Object.assign(new State(greedy ? more : less), { otherwise: greedy ? less : more });
}

/** Paths in order of preference, each with the places that it has noted. */
class Paths {
  readonly states: State[] = [];
  readonly places: number[][] = [];
  length = 0;

  add(state: State, places: number[]): void {
    this.states[this.length] = state;
    this.places[this.length++] = places;
  }
}

export class Automaton {
  private readonly first: State;
  private readonly noPlaces: number[];
  private readonly forks = new Paths();
  private step = 0;

  constructor({ root, groupCount }: Tree) {
    this.first = new Builder().build({ kind: "group", index: 0, body: root }, new State());
    this.noPlaces = new Array<number>(2 * groupCount + 2).fill(-1);
  }

  /** The start and end of each group in the first match from `from` on. The whole match is group 0. */
  search(text: string, from: number): number[] | undefined {
    let [paths, later] = [new Paths(), new Paths()];
    let found: number[] | undefined;
    this.step++;
    for (let at = from; at <= text.length && !(found && paths.length === 0);) {
      if (!found) this.follow(this.first, this.noPlaces, text, at, paths);
      const code = text.codePointAt(at) ?? -1;
      at += code > 0xffff ? 2 : 1;
      this.step++;
      for (let i = 0; i < paths.length; i++) {
        const { reads, next } = paths.states[i];
        if (!reads) {
          found = paths.places[i];
          break;
        }
        if (code >= 0 && reads(code)) this.follow(next as State, paths.places[i], text, at, later);
      }
      const spent = paths;
      paths = later;
      later = spent;
      later.length = 0;
    }
    return found;
  }

  /** Adds the states that read or match, and that can be reached from here without reading. */
  private follow(start: State, noted: number[], text: string, at: number, reached: Paths): void {
    const { forks, step } = this;
    let work = 0;
    forks.length = 0;
    for (forks.add(start, noted); forks.length > 0;) {
      let state = forks.states[--forks.length];
      let places = forks.places[forks.length];
      for (; state.step !== step; state = state.next, work++) {
        state.step = step;
        if (state.reads || !state.next) {
          reached.add(state, places);
          break;
        }
        if (state.holds && !state.holds(text, at)) break;
        if (state.otherwise) forks.add(state.otherwise, places);
        if (state.slot >= 0) {
          places = places.slice();
          places[state.slot] = at;
          work += places.length >> 3;
        }
      }
    }
    spend(1 + work);
  }
}
