// The kernels of `vec`, called from a script on data that is already in the module, against plain JavaScript.
import { RuntimeBuilder } from "scruff";

const LENGTH = 4096;
const SIDE = 128;
const K = 10;
const SAMPLES = 9;

function numbers(length, seed) {
  return Float64Array.from({ length }, () => (seed = (seed * 48271) % 2147483647) / 2147483647 - 0.5);
}

function dot(a, b) {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** A Vector knows its norm, so JavaScript is given the norms too. */
const cosine = (a, b, normA, normB) => dot(a, b) / normA / normB;

function topK(values, k) {
  const best = [];
  let floor = -Infinity;
  for (let i = 0; i < values.length; i++) {
    if (values[i] <= floor) continue;
    let slot = Math.min(best.length, k - 1);
    for (; slot > 0 && values[best[slot - 1]] < values[i]; slot--) best[slot] = best[slot - 1];
    best[slot] = i;
    if (best.length === k) floor = values[best[k - 1]];
  }
  return best;
}

function matmul(a, b, n) {
  const out = new Float64Array(n * n);
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < n; k++) {
      const x = a[i * n + k];
      for (let j = 0; j < n; j++) out[i * n + j] += x * b[k * n + j];
    }
  }
  return out;
}

const [a, b, long, m] = [
  numbers(LENGTH, 1),
  numbers(LENGTH, 2),
  numbers(16 * LENGTH, 3),
  numbers(SIDE * SIDE, 4),
];
const [normA, normB] = [a, b].map((values) => Math.sqrt(dot(values, values)));

const KERNELS = [
  { name: `dot of ${LENGTH}`, calls: 4000, script: "a.dot(b)", plain: () => dot(a, b) },
  {
    name: `cosine of ${LENGTH}`,
    calls: 4000,
    script: "a.cosine(b)",
    plain: () => cosine(a, b, normA, normB),
  },
  { name: `top ${K} of ${long.length}`, calls: 300, script: `long.top_k(${K})`, plain: () => topK(long, K) },
  {
    name: `${SIDE}x${SIDE} matrix product`,
    calls: 10,
    script: "m.matmul(m)",
    copyOut: ".to_array()",
    plain: () => matmul(m, m, SIDE),
  },
];

async function medianMs(work) {
  const times = [];
  for (let i = 0; i < SAMPLES; i++) {
    const started = performance.now();
    await work();
    times.push(performance.now() - started);
  }
  return times.sort((x, y) => x - y)[SAMPLES >> 1];
}

function checkSame(name, got, expected) {
  const [left, right] = [[got].flat(2), expected.length ? Array.from(expected) : [expected]];
  if (left.length !== right.length || left.some((x, i) => !(Math.abs(x - right[i]) < 1e-9))) {
    throw new Error(`vec and JavaScript disagree on the ${name}`);
  }
}

export async function measure() {
  const rows = Array.from({ length: SIDE }, (_, i) => Array.from(m.subarray(i * SIDE, (i + 1) * SIDE)));
  const runtime = await new RuntimeBuilder()
    .withLimits({ timeoutMs: Infinity, fuel: Infinity, maxMemoryMb: Infinity })
    .withNatives({ arrays: [a, b, long].map((values) => Array.from(values)), rows })
    .build();
  await runtime.run(`import vec
    extern "native" let arrays
    extern "native" let rows
    let [a, b, long] := map(arrays, vec.vector)
    m := vec.matrix(rows)`);
  const results = [];
  for (const [index, { name, calls, script, copyOut = "", plain }] of KERNELS.entries()) {
    await runtime.run(`func kernel${index}() { for i in range(${calls}) { ${script} } }`);
    let expected;
    const javascript = await medianMs(() => {
      for (let i = 0; i < calls; i++) expected = plain();
    });
    const module = await medianMs(() => runtime.call(`kernel${index}`));
    checkSame(name, await runtime.run(`return ${script}${copyOut}`), expected);
    results.push({
      measure: `vec: ${name}`,
      value: javascript / module,
      unit: "times JavaScript's speed",
      target: "at least 2",
    });
  }
  await runtime.dispose();
  return results;
}
