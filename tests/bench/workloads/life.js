let seed = 3;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
class Board {
  constructor(width, height) {
    this.width = width;
    this.height = height;
    this.cells = Array.from({ length: height }, () => new Array(width).fill(false));
  }
  alive(x, y) {
    return this.cells[(y + this.height) % this.height][(x + this.width) % this.width];
  }
  set(x, y, state) {
    this.cells[y][x] = state;
  }
  neighbours(x, y) {
    let count = 0;
    for (let dy = -1; dy <= 1; dy++)
      for (let dx = -1; dx <= 1; dx++) if ((dx !== 0 || dy !== 0) && this.alive(x + dx, y + dy)) count++;
    return count;
  }
  step() {
    const next = new Board(this.width, this.height);
    for (let y = 0; y < this.height; y++) {
      for (let x = 0; x < this.width; x++) {
        const around = this.neighbours(x, y);
        if (around === 3 || (around === 2 && this.alive(x, y))) next.set(x, y, true);
      }
    }
    return next;
  }
  population() {
    return this.cells.flat().filter((cell) => cell).length;
  }
}
let board = new Board(96, 64);
for (let i = 0; i < 2500; i++) board.set(roll(96), roll(64), true);
let checksum = 0;
for (let generation = 0; generation < 100; generation++) {
  board = board.step();
  checksum = (checksum * 31 + board.population()) % 1000003;
}
console.log(`${board.population()} ${checksum}`);
