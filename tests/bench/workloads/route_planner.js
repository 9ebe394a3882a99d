let seed = 11;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
class Heap {
  items = [];
  push(entry) {
    const { items } = this;
    let i = items.push(entry) - 1;
    while (i > 0) {
      const parent = (i - 1) >> 1;
      if (items[parent].cost <= entry.cost) break;
      items[i] = items[parent];
      i = parent;
    }
    items[i] = entry;
  }
  pop() {
    const { items } = this;
    const top = items[0];
    const last = items.pop();
    if (items.length === 0) return top;
    let i = 0;
    while (2 * i + 1 < items.length) {
      let child = 2 * i + 1;
      if (child + 1 < items.length && items[child + 1].cost < items[child].cost) child++;
      if (last.cost <= items[child].cost) break;
      items[i] = items[child];
      i = child;
    }
    items[i] = last;
    return top;
  }
}
function addRoad(roads, a, b, length) {
  roads[a].push({ town: b, length });
  roads[b].push({ town: a, length });
}
function distances(roads, start) {
  const best = roads.map(() => 1000000000);
  best[start] = 0;
  const heap = new Heap();
  heap.push({ town: start, cost: 0 });
  while (heap.items.length > 0) {
    const here = heap.pop();
    if (here.cost > best[here.town]) continue;
    for (const road of roads[here.town]) {
      const cost = here.cost + road.length;
      if (cost < best[road.town]) {
        best[road.town] = cost;
        heap.push({ town: road.town, cost });
      }
    }
  }
  return best;
}
const towns = 5000;
const roads = Array.from({ length: towns }, () => []);
for (let town = 1; town < towns; town++)
  for (let i = 0; i < 3; i++) addRoad(roads, town, roll(town), 1 + roll(100));
let total = 0;
for (let trip = 0; trip < 20; trip++) total += distances(roads, roll(towns)).reduce((a, b) => a + b);
console.log(total);
