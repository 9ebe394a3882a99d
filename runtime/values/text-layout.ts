// Scripts count characters and JavaScript counts UTF-16 units, and JavaScript copies a joined string whole before it
// reads any of it. So what is known of the last few long strings is remembered, and handed on to the strings that are
// cut from them or joined to them. Scanning, appending and consuming then cost what they touch.
import { strain } from "./meter.js";

export const SURROGATE = /[\ud800-\udfff]/;
/** Neighbouring runs are joined while one is shorter than this. */
const SHORTEST_RUN = 128;
const REMEMBERED = 8;

let clock = 0;

export function unitsAt(text: string, offset: number): number {
  const isPair =
    (text.charCodeAt(offset) & 0xfc00) === 0xd800 && (text.charCodeAt(offset + 1) & 0xfc00) === 0xdc00;
  return isPair ? 2 : 1;
}

/** By a scan. An engine knows without looking that a string of single bytes has no surrogates. */
export function countCharacters(text: string): number {
  if (text.length > 8 && !SURROGATE.test(text)) return text.length;
  let count = 0;
  for (let offset = 0; offset < text.length; offset += unitsAt(text, offset)) count++;
  return count;
}

/** Engines intern property names, and compare interned strings by address however long a prefix they share. */
export function intern(text: string): string {
  const holder = Object.create(null) as Record<string, boolean>;
  holder[text] = true;
  return Object.keys(holder)[0];
}

/** A stretch of text that is, or will once be copied to be, in one piece. */
class Run {
  /** `offsets[first + i]` says where character `i` starts. They are made on first use, and only for text with pairs. */
  constructor(
    readonly text: string,
    readonly characters: number,
    private offsets?: Uint32Array,
    private readonly first = 0,
  ) {}

  cut(start: number, end: number): Run {
    const text = this.slice(start, end);
    return new Run(text, end - start, this.offsets, this.offsets ? this.first + start : 0);
  }

  slice(start: number, end: number): string {
    const { text, first } = this;
    if (this.characters === text.length) return text.slice(start, end);
    const offsets = this.offsets ?? this.measure();
    return text.slice(offsets[first + start] - offsets[first], offsets[first + end] - offsets[first]);
  }

  private measure(): Uint32Array {
    strain(this.text.length * 4);
    const offsets = new Uint32Array(this.characters + 1);
    for (let i = 0; i < this.characters; i++) offsets[i + 1] = offsets[i] + unitsAt(this.text, offsets[i]);
    return (this.offsets = offsets);
  }
}

function joinRuns(left: Run, right: Run): Run {
  return new Run(left.text + right.text, left.characters + right.characters);
}

/** As in a binary counter, this leaves few runs, and copies each character few times. */
function absorbs(inner: Run, outer: Run): boolean {
  return inner.text.length < SHORTEST_RUN || inner.text.length < 2 * outer.text.length;
}

export class Layout {
  readonly born = ++clock;
  lastUse = 0;
  /** The layout that this one was made from. */
  parent: Layout | undefined = undefined;
  usesLeft: number;

  /** `text` is `before`, the runs and `after`. The two ends become runs when something asks for a place. */
  constructor(
    public text: string,
    readonly characters: number,
    private runs: readonly Run[] = [new Run(text, characters)],
    private before = "",
    private after = "",
  ) {
    this.usesLeft = 61 + (text.length >> 9);
  }

  /** Whether a character's index is its offset, and reading there copies nothing. */
  get isPlain(): boolean {
    return this.characters === this.text.length && this.isWhole;
  }

  private get isWhole(): boolean {
    return this.runs.length === 1 && this.runs[0].text.length === this.text.length;
  }

  appended(joined: string, added: string): Layout {
    const characters = this.characters + countCharacters(added);
    return new Layout(joined, characters, this.runs, this.before, this.after + added);
  }

  prepended(joined: string, added: string): Layout {
    const characters = this.characters + countCharacters(added);
    return new Layout(joined, characters, this.runs, added + this.before, this.after);
  }

  /** The bounds must be within the text, with some of it between them. */
  slice(start: number, end: number): string {
    let text = "";
    this.eachPart(start, end, (run, from, to) => (text += run.slice(from, to)));
    return text;
  }

  cut(start: number, end: number): Layout {
    const runs: Run[] = [];
    this.eachPart(start, end, (run, from, to) => runs.push(run.cut(from, to)));
    return new Layout(
      runs.reduce((text, run) => text + run.text, ""),
      end - start,
      runs,
    );
  }

  /** For text that is used so much that one copy is nothing. `text` is an equal string, which is interned too. */
  consolidate(text: string): void {
    strain(text.length);
    this.text = intern(text);
    if (!this.isWhole) this.runs = [new Run(this.text, this.characters)];
    this.before = this.after = "";
    // An odd count comes to each of two equal strings that take turns.
    this.usesLeft = (61 + (text.length >> 9)) | 1;
  }

  private eachPart(start: number, end: number, visit: (run: Run, from: number, to: number) => void): void {
    if (this.before !== "" || this.after !== "") this.absorbEnds();
    let first = 0;
    for (const run of this.runs) {
      const past = first + run.characters;
      if (past > start) visit(run, Math.max(start - first, 0), Math.min(end, past) - first);
      if (past >= end) return;
      first = past;
    }
  }

  private absorbEnds(): void {
    const runs = this.runs.slice();
    if (this.after !== "") {
      let last = new Run(this.after, countCharacters(this.after));
      while (runs.length > 0 && absorbs(runs[runs.length - 1], last))
        last = joinRuns(runs.pop() as Run, last);
      runs.push(last);
    }
    if (this.before !== "") {
      let first = new Run(this.before, countCharacters(this.before));
      while (runs.length > 0 && absorbs(runs[0], first)) first = joinRuns(first, runs.shift() as Run);
      runs.unshift(first);
    }
    this.runs = runs;
    this.before = this.after = "";
  }
}

const layouts: Layout[] = [];
/** How many of them have each length, but for its high bits. */
const lengths = new Uint8Array(256);

export function mayBeRemembered(text: string): boolean {
  return lengths[text.length & 255] !== 0;
}

/** Longer text stays longer. */
function worth({ lastUse, text }: Layout): number {
  return lastUse + (text.length >> 6);
}

export function rememberedLayout(text: string): Layout | undefined {
  for (let i = 0; i < layouts.length; i++) {
    const layout = layouts[i];
    if (layout.text.length === text.length && layout.text === text) return layout;
  }
  return undefined;
}

/** A chain of strings, each made from the last, takes two places and no more. */
export function remember(layout: Layout, parent?: Layout): Layout {
  let place = parent?.parent && parent.parent.lastUse < parent.born ? layouts.indexOf(parent.parent) : -1;
  if (place < 0 && layouts.length < REMEMBERED) place = layouts.length;
  if (place < 0)
    place = layouts.reduce((least, old, i) => (worth(old) < worth(layouts[least]) ? i : least), 0);
  if (parent) parent.parent = undefined;
  layout.parent = parent;
  layout.lastUse = layout.born;
  if (place < layouts.length) lengths[layouts[place].text.length & 255]--;
  lengths[layout.text.length & 255]++;
  return (layouts[place] = layout);
}

export function layoutOfText(text: string, uses = 1): Layout {
  const layout = rememberedLayout(text);
  if (!layout) {
    strain(text.length);
    return remember(new Layout(text, countCharacters(text)));
  }
  if ((layout.usesLeft -= uses) <= 0) layout.consolidate(text);
  layout.lastUse = ++clock;
  return layout;
}

export function forgetLayouts(): void {
  if (layouts.length > 0) lengths.fill(0);
  layouts.length = 0;
}
