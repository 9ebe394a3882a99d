function busiest(draws) {
  const counts = new Map();
  let state = 42,
    best = 0;
  for (let i = 0; i < draws; i++) {
    state = (state * 16807) % 2147483647;
    const word = "w" + (state % 5000);
    counts.set(word, (counts.get(word) ?? 0) + 1);
    if (counts.get(word) > best) best = counts.get(word);
  }
  return best;
}
console.log(busiest(2000000));
