let seed = 67;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
function slideRow(row) {
  const tiles = row.filter((tile) => tile !== 0);
  const merged = [];
  let points = 0;
  for (let i = 0; i < tiles.length; i++) {
    if (i + 1 < tiles.length && tiles[i] === tiles[i + 1]) {
      merged.push(tiles[i] * 2);
      points += tiles[i] * 2;
      i++;
    } else merged.push(tiles[i]);
  }
  while (merged.length < 4) merged.push(0);
  return [merged, points];
}
const transpose = (board) => board[0].map((_, x) => board.map((row) => row[x]));
const sameBoard = (a, b) => a.every((row, y) => row.every((tile, x) => tile === b[y][x]));
function slide(board, direction) {
  const vertical = direction === "up" || direction === "down";
  const backwards = direction === "right" || direction === "down";
  const rows = [];
  let points = 0;
  for (const row of vertical ? transpose(board) : board) {
    const [slid, gained] = slideRow(backwards ? [...row].reverse() : row);
    rows.push(backwards ? slid.reverse() : slid);
    points += gained;
  }
  return { board: vertical ? transpose(rows) : rows, points };
}
function emptyCells(board) {
  const cells = [];
  for (let y = 0; y < 4; y++) {
    for (let x = 0; x < 4; x++) if (board[y][x] === 0) cells.push([y, x]);
  }
  return cells;
}
function addTile(board) {
  const cells = emptyCells(board);
  const [y, x] = cells[roll(cells.length)];
  board[y][x] = roll(10) === 0 ? 4 : 2;
  return board;
}
function bestMove(board) {
  let best = null;
  let bestRating = -1;
  for (const direction of ["left", "up", "right", "down"]) {
    const move = slide(board, direction);
    if (sameBoard(move.board, board)) continue;
    const rating = move.points + 8 * emptyCells(move.board).length + move.board[0][0];
    if (rating > bestRating) {
      best = move;
      bestRating = rating;
    }
  }
  return best;
}
let score = 0;
let turns = 0;
let highest = 0;
for (let game = 0; game < 40; game++) {
  let board = addTile(addTile(Array.from({ length: 4 }, () => [0, 0, 0, 0])));
  while (true) {
    const move = bestMove(board);
    if (!move) break;
    board = addTile(move.board);
    score += move.points;
    turns++;
  }
  highest = Math.max(highest, ...board.flat());
}
console.log(`${score} ${turns} ${highest}`);
