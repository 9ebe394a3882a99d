let seed = 131;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const STEPS = [
  [1, 0],
  [0, 1],
  [-1, 0],
  [0, -1],
];
function carve(size) {
  const grid = Array.from({ length: size }, () => new Array(size).fill("#"));
  grid[1][1] = ".";
  const trail = [[1, 1]];
  while (trail.length > 0) {
    const [x, y] = trail.at(-1);
    const ways = STEPS.filter((step) => {
      const nx = x + 2 * step[0];
      const ny = y + 2 * step[1];
      return nx > 0 && ny > 0 && nx < size && ny < size && grid[ny][nx] === "#";
    });
    if (ways.length === 0) {
      trail.pop();
      continue;
    }
    const [dx, dy] = ways[roll(ways.length)];
    grid[y + dy][x + dx] = grid[y + 2 * dy][x + 2 * dx] = ".";
    trail.push([x + 2 * dx, y + 2 * dy]);
  }
  return grid.map((row) => row.join(""));
}
function solve(rows, goal) {
  const seen = new Set(["1,1"]);
  const frontier = [{ x: 1, y: 1, steps: 0 }];
  while (frontier.length > 0) {
    const here = frontier.shift();
    if (here.x === goal && here.y === goal) return here.steps;
    for (const step of STEPS) {
      const x = here.x + step[0];
      const y = here.y + step[1];
      if (rows[y][x] === "#" || seen.has(`${x},${y}`)) continue;
      seen.add(`${x},${y}`);
      frontier.push({ x, y, steps: here.steps + 1 });
    }
  }
  return null;
}
let total = 0;
for (let i = 0; i < 30; i++) total += solve(carve(121), 119) ?? -1;
console.log(total);
