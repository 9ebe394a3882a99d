import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { RuntimeBuilder } from "scruff";
import { beforeAll, describe, expect, test } from "vitest";

let runtime;
beforeAll(async () => {
  runtime = await new RuntimeBuilder().build();
  await runtime.run("import vec\nimport text\nimport hash\nimport trie");
  return () => runtime.dispose();
});

let functions = 0;
/** A script's function, to call from here. */
async function define(parameters, body) {
  const name = `f${functions++}`;
  await runtime.run(`func ${name}(${parameters}) { ${body} }`);
  return (...args) => runtime.call(name, args);
}

const holds = (...args) => fc.assert(fc.asyncProperty(...args), { seed: 22, numRuns: 150 });
const sized = (item, length) => fc.array(item, { minLength: length, maxLength: length });

describe("vec", () => {
  // Sums of small whole numbers are exact in any order.
  const number = fc.integer({ min: -9, max: 9 });
  const size = (max) => fc.integer({ min: 1, max });
  const dot = (a, b) => a.reduce((sum, x, i) => sum + x * b[i], 0);
  const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)) || 0;

  test("dot, norm and cosine agree with plain loops at every length", async () => {
    const all = await define(
      "a, b",
      `v := vec.vector(a); w := vec.vector(b)
      return [vec.dot(a, b), v.dot(w), vec.norm(a), v.norm(), v.len(), v.to_array(), vec.cosine(a, b), v.cosine(w)]`,
    );
    await holds(
      fc.nat(40).chain((n) => sized(sized(number, n), 2)),
      async ([a, b]) => {
        const [norm, similarity] = [Math.sqrt(dot(a, a)), expect.closeTo(cosine(a, b), 12)];
        expect(await all(a, b)).toEqual([
          dot(a, b),
          dot(a, b),
          norm,
          norm,
          a.length,
          a,
          similarity,
          similarity,
        ]);
      },
    );
  });

  test("top_k agrees with a stable sort", async () => {
    const both = await define("a, k", "return [vec.top_k(a, k), vec.vector(a).top_k(k)]");
    const value = fc.oneof({ arbitrary: number, weight: 9 }, fc.constantFrom(NaN, Infinity, -Infinity));
    await holds(fc.array(value, { size: "medium" }), fc.nat(12), async (a, k) => {
      const best = [...a.keys()]
        .filter((i) => !Number.isNaN(a[i]))
        .sort((i, j) => a[j] - a[i] || 0)
        .slice(0, k);
      expect(await both(a, k)).toEqual([best, best]);
    });
  });

  test("matmul, apply and nearest agree with plain loops at every shape", async () => {
    const all = await define(
      "a, b",
      `m := vec.matrix(a); v := vec.vector(a[0])
      return [vec.matmul(a, b), m.matmul(vec.matrix(b)).shape(), m.apply(v).to_array(), m.nearest(v, 99)]`,
    );
    const matrices = fc
      .tuple(size(7), size(11), size(19))
      .chain(([r, n, c]) => fc.tuple(sized(sized(number, n), r), sized(sized(number, c), n)));
    await holds(matrices, async ([a, b]) => {
      const [product, shape, applied, nearest] = await all(a, b);
      expect(product).toEqual(
        a.map((row) =>
          b[0].map((_, c) =>
            dot(
              row,
              b.map((other) => other[c]),
            ),
          ),
        ),
      );
      expect([shape, applied]).toEqual([[a.length, b[0].length], a.map((row) => dot(row, a[0]))]);
      const scores = a.map((row) => cosine(row, a[0]));
      expect(nearest.map(({ score }) => score)).toEqual(
        scores.toSorted((x, y) => y - x).map((score) => expect.closeTo(score, 12)),
      );
      for (const { index, score } of nearest) expect(score).toBeCloseTo(scores[index], 12);
    });
  });
});

describe("text", () => {
  function levenshtein([...a], [...b]) {
    let row = [...Array(b.length + 1).keys()];
    a.forEach((x, i) => {
      const next = [i + 1];
      b.forEach((y, j) => next.push(Math.min(next[j] + 1, row[j + 1] + 1, row[j] + (x !== y))));
      row = next;
    });
    return row.at(-1);
  }

  test("distance and similarity count characters", async () => {
    const both = await define("a, b", "return [text.distance(a, b), text.similarity(a, b)]");
    const word = fc.string({ unit: fc.constantFrom("a", "b", "é", "😀", "😁") });
    await holds(word, word, async (a, b) => {
      const longer = Math.max([...a].length, [...b].length, 1);
      expect(await both(a, b)).toEqual([
        levenshtein(a, b),
        expect.closeTo(1 - levenshtein(a, b) / longer, 12),
      ]);
    });
  });

  test("search forgives case and typos, and ranks by score and then length", async () => {
    expect(
      await runtime.run('return text.search("ÉCLAR", ["zebra", "un éclair", "éclair", "éclar"])'),
    ).toEqual([
      { index: 3, text: "éclar", score: 1 },
      { index: 2, text: "éclair", score: 0.8 },
      { index: 1, text: "un éclair", score: 0.8 },
    ]);
  });
});

describe("hash", () => {
  // The buffer and the answers of xxHash's own sanity check.
  const PRIME = 2654435761;
  let state = BigInt(PRIME);
  const sanity = Uint8Array.from({ length: 222 }, () => {
    const byte = Number(state >> 56n);
    state = BigInt.asUintN(64, state * 11400714785074694797n);
    return byte;
  });

  test.each([
    [0, 0, "ef46db3751d8e999"],
    [0, PRIME, "ac75fda2929b17ef"],
    [1, 0, "e934a84adb052768"],
    [1, PRIME, "5014607643a9b4c3"],
    [4, 0, "9136a0dca57457ee"],
    [14, 0, "8282dcc4994e35c8"],
    [14, PRIME, "c3bd6bf63deb6df0"],
    [222, 0, "b641ae8cb691c174"],
    [222, PRIME, "20cb8ab7ae10c14a"],
  ])("xxh64 of %i bytes with the seed %i", async (length, seed, digest) => {
    const xxh64 = await define("data, seed", "return hash.xxh64(data, seed)");
    expect(await xxh64(sanity.slice(0, length), seed)).toBe(digest);
  });

  test("crc32 gives the standard check value", async () => {
    expect(await runtime.run('return hash.crc32("123456789")')).toBe(0xcbf43926);
  });

  test("a stream gives the answer for the whole, however it is cut, and crc32 agrees with zlib", async () => {
    const all = await define(
      "pieces, whole",
      `c := hash.Crc32(); x := hash.Xxh64(7)
      for piece in pieces { c.update(piece); x.update(piece).digest() }
      return [c.digest(), hash.crc32(whole), x.digest() == hash.xxh64(whole, 7)]`,
    );
    await holds(fc.array(fc.uint8Array({ size: "medium" })), async (pieces) => {
      const whole = new Uint8Array(Buffer.concat(pieces));
      const crc = gzipSync(whole).subarray(-8).readUInt32LE();
      expect(await all(pieces, whole)).toEqual([crc, crc, true]);
    });
  });
});

test("trie agrees with a sorted list", async () => {
  const all = await define(
    "words, word, limit",
    `t := trie.Trie(words)
    return [t.len(), t.contains(word), t.complete(word), t.complete(word, limit), t.longest_prefix(word), t.insert(word)]`,
  );
  const word = fc.string({ unit: fc.constantFrom("a", "b", "é", "😀"), maxLength: 4 });
  await holds(fc.array(word, { size: "medium" }), word, fc.nat(3), async (words, query, limit) => {
    const sorted = [...new Set(words)].sort();
    const completions = sorted.filter((word) => word.startsWith(query));
    const longest = sorted.findLast((word) => query.startsWith(word)) ?? null;
    const has = sorted.includes(query);
    expect(await all(words, query, limit)).toEqual([
      sorted.length,
      has,
      completions,
      completions.slice(0, limit),
      longest,
      !has,
    ]);
  });
});

test.each([
  ["vec.dot([1], [1, 2])", "the lengths differ: 1 and 2"],
  ["vec.vector([1]).cosine(vec.vector([]))", "the lengths differ: 1 and 0"],
  ["vec.top_k([1], -1)", "k must not be negative"],
  ["vec.matrix([[1], [1, 2]])", "row 1 has 2 values, and row 0 has 1"],
  ["vec.matmul([[1, 2]], [[1, 2]])", "cannot multiply 1x2 by 1x2"],
  ['text.search("a", [1])', "argument 'candidates[0]' must be string, got int"],
  ["hash.crc32(1)", "must be string or bytes"],
  ['trie.Trie().complete("", -1)', "argument 'limit' is -1, which is out of range"],
  ["import lanczos", "not found"],
])("%s is an error", (script, message) => expect(runtime.run(script)).rejects.toThrow(message));
