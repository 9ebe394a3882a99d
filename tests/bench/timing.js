export function median(values) {
  return values.toSorted((a, b) => a - b)[values.length >> 1];
}

/** The median time of the work in milliseconds, after one run to warm up. */
export async function medianMs(runs, work) {
  const times = [];
  for (let run = 0; run <= runs; run++) {
    const start = performance.now();
    await work();
    if (run > 0) times.push(performance.now() - start);
  }
  return median(times);
}
