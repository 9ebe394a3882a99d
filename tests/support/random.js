/** Fuzz tests run briefly by default. FUZZ_RUNS makes them longer, and FUZZ_SEED starts them elsewhere. */
export function fuzzing(briefCount) {
  return { seed: Number(process.env.FUZZ_SEED ?? 1), numRuns: Number(process.env.FUZZ_RUNS ?? briefCount) };
}

export function fuzzSeeds(briefCount) {
  const { seed, numRuns } = fuzzing(briefCount);
  return Array.from({ length: numRuns }, (_, i) => seed + i);
}

export class Random {
  constructor(seed) {
    this.state = Math.imul(seed, 0x9e3779b1) | 1;
  }

  /** From 0 up to `bound`, by xorshift. */
  below(bound) {
    this.state ^= this.state << 13;
    this.state ^= this.state >>> 17;
    this.state ^= this.state << 5;
    return (this.state >>> 8) % bound;
  }

  pick(choices) {
    return choices[this.below(choices.length)];
  }

  /** Calls one of the functions. */
  oneOf(...makers) {
    return this.pick(makers)();
  }

  times(most, make) {
    return Array.from({ length: 1 + this.below(most) }, (_, i) => make(i));
  }
}
