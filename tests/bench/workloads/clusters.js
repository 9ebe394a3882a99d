let seed = 151;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const DIMENSIONS = 6;
function makePoint() {
  const blob = roll(9);
  return Array.from({ length: DIMENSIONS }, (_, d) => ((blob * (d + 1)) % 7) + roll(4000) / 1000);
}
function squaredDistance(a, b) {
  let total = 0;
  for (let d = 0; d < a.length; d++) total += (a[d] - b[d]) * (a[d] - b[d]);
  return total;
}
function nearest(point, centres) {
  let index = 0;
  let least = 1e18;
  for (let i = 0; i < centres.length; i++) {
    const gap = squaredDistance(point, centres[i]);
    if (gap < least) {
      index = i;
      least = gap;
    }
  }
  return { index, gap: least };
}
function mean(group) {
  const totals = new Array(DIMENSIONS).fill(0);
  for (const point of group) for (let d = 0; d < point.length; d++) totals[d] += point[d];
  return totals.map((total) => total / group.length);
}
function improve(points, centres) {
  const groups = centres.map(() => []);
  let spread = 0;
  for (const point of points) {
    const { index, gap } = nearest(point, centres);
    groups[index].push(point);
    spread += gap;
  }
  return { centres: groups.filter((group) => group.length > 0).map(mean), spread };
}
const points = Array.from({ length: 10000 }, makePoint);
let model = { centres: points.slice(0, 12), spread: 0 };
for (let pass = 0; pass < 25; pass++) model = improve(points, model.centres);
console.log(`${model.centres.length} ${Math.trunc(model.spread * 100)}`);
