let seed = 137;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
let guesses = 0;
const rowOf = (cell) => Math.floor(cell / 9);
const boxOf = (cell) => Math.floor(cell / 27) * 3 + Math.floor((cell % 9) / 3);
function mark(puzzle, cell, digit, used) {
  puzzle.cells[cell] = used ? digit : 0;
  puzzle.rows[rowOf(cell)][digit] = used;
  puzzle.columns[cell % 9][digit] = used;
  puzzle.boxes[boxOf(cell)][digit] = used;
}
function makePuzzle() {
  const unused = () => Array.from({ length: 9 }, () => new Array(10).fill(false));
  const puzzle = { cells: new Array(81).fill(0), rows: unused(), columns: unused(), boxes: unused() };
  const shift = roll(9);
  for (let cell = 0; cell < 81; cell++) {
    const row = rowOf(cell);
    if (roll(100) < 36) mark(puzzle, cell, ((row * 3 + Math.floor(row / 3) + cell + shift) % 9) + 1, true);
  }
  return puzzle;
}
function candidates(puzzle, cell) {
  const row = puzzle.rows[rowOf(cell)];
  const column = puzzle.columns[cell % 9];
  const box = puzzle.boxes[boxOf(cell)];
  const digits = [];
  for (let digit = 1; digit < 10; digit++)
    if (!row[digit] && !column[digit] && !box[digit]) digits.push(digit);
  return digits;
}
function solve(puzzle) {
  let tightest = -1;
  let options = [];
  for (let cell = 0; cell < 81; cell++) {
    if (puzzle.cells[cell] !== 0) continue;
    const digits = candidates(puzzle, cell);
    if (tightest < 0 || digits.length < options.length) {
      tightest = cell;
      options = digits;
      if (digits.length <= 1) break;
    }
  }
  if (tightest < 0) return true;
  for (const digit of options) {
    guesses++;
    mark(puzzle, tightest, digit, true);
    if (solve(puzzle)) return true;
    mark(puzzle, tightest, digit, false);
  }
  return false;
}
let checksum = 0;
for (let i = 0; i < 200; i++) {
  const puzzle = makePuzzle();
  if (!solve(puzzle)) throw new Error("no solution");
  for (const digit of puzzle.cells) checksum = (checksum * 31 + digit) % 1000003;
}
console.log(`${guesses} ${checksum}`);
