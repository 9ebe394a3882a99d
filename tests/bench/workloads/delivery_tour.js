let seed = 53;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
function distance(a, b) {
  const dx = a.x - b.x;
  const dy = a.y - b.y;
  return Math.sqrt(dx * dx + dy * dy);
}
function tourLength(tour) {
  let total = 0;
  for (let i = 0; i < tour.length; i++) total += distance(tour[i], tour[(i + 1) % tour.length]);
  return total;
}
function nearestFirst(stops) {
  const tour = [stops[0]];
  const remaining = stops.slice(1);
  while (remaining.length > 0) {
    const here = tour.at(-1);
    let nearest = 0;
    let shortest = distance(here, remaining[0]);
    for (let i = 1; i < remaining.length; i++) {
      const gap = distance(here, remaining[i]);
      if (gap < shortest) {
        nearest = i;
        shortest = gap;
      }
    }
    tour.push(remaining.splice(nearest, 1)[0]);
  }
  return tour;
}
function reverseBetween(tour, first, last) {
  for (; first < last; first++, last--) [tour[first], tour[last]] = [tour[last], tour[first]];
}
function uncross(tour) {
  const count = tour.length;
  let moves = 0;
  let improved = true;
  while (improved) {
    improved = false;
    for (let i = 1; i < count - 1; i++) {
      for (let j = i + 1; j < count; j++) {
        const before = tour[i - 1];
        const after = tour[(j + 1) % count];
        const current = distance(before, tour[i]) + distance(tour[j], after);
        const swapped = distance(before, tour[j]) + distance(tour[i], after);
        if (swapped < current - 0.001) {
          reverseBetween(tour, i, j);
          moves++;
          improved = true;
        }
      }
    }
  }
  return moves;
}
let planned = 0;
let driven = 0;
let changes = 0;
for (let day = 0; day < 220; day++) {
  const stops = Array.from({ length: 80 + roll(80) }, () => ({ x: roll(5000) / 10, y: roll(5000) / 10 }));
  const tour = nearestFirst(stops);
  planned += tourLength(tour);
  changes += uncross(tour);
  driven += tourLength(tour);
}
console.log(`${planned.toFixed(1)} ${driven.toFixed(1)} ${changes}`);
