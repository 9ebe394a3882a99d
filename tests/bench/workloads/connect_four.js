let seed = 71;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const COLUMNS = 7;
const ROWS = 6;
const WIN = 1000;
const ORDER = [3, 2, 4, 1, 5, 0, 6];
const DIRECTIONS = [
  [1, 0],
  [0, 1],
  [1, 1],
  [1, -1],
];
function runLength(board, x, y, dx, dy, player) {
  for (let count = 0; ; count++) {
    x += dx;
    y += dy;
    if (x < 0 || x >= COLUMNS || y < 0 || y >= board[x].length || board[x][y] !== player) return count;
  }
}
function worth(board, column, player) {
  const row = board[column].length;
  let score = 0;
  for (const [dx, dy] of DIRECTIONS) {
    const line =
      runLength(board, column, row, dx, dy, player) + runLength(board, column, row, -dx, -dy, player);
    if (line >= 3) return WIN;
    score += line * line;
  }
  return score;
}
function search(board, player, depth, alpha, beta) {
  let best = { column: -1, score: 0 };
  for (const column of ORDER) {
    if (board[column].length === ROWS) continue;
    let score = worth(board, column, player);
    if (score < WIN && depth > 1) {
      board[column].push(player);
      score -= search(board, 3 - player, depth - 1, score - beta, score - alpha).score;
      board[column].pop();
    }
    if (best.column < 0 || score > best.score) best = { column, score };
    if (score > alpha) alpha = score;
    if (alpha >= beta) break;
  }
  return best;
}
let checksum = 0;
const wins = [0, 0, 0];
for (let game = 0; game < 5; game++) {
  const board = Array.from({ length: COLUMNS }, () => []);
  let winner = 0;
  for (let turn = 0; turn < COLUMNS * ROWS; turn++) {
    const player = 1 + (turn % 2);
    let column = roll(COLUMNS);
    if (turn >= 4) column = search(board, player, 6, -10000, 10000).column;
    checksum = (checksum * 7 + column) % 1000003;
    if (worth(board, column, player) === WIN) {
      winner = player;
      break;
    }
    board[column].push(player);
  }
  wins[winner]++;
}
console.log(`${wins.join("-")} ${checksum}`);
