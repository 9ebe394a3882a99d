local seed = 71
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local COLUMNS, ROWS, WIN = 7, 6, 1000
local ORDER = { 4, 3, 5, 2, 6, 1, 7 }
local DIRECTIONS = { { 1, 0 }, { 0, 1 }, { 1, 1 }, { 1, -1 } }
local function run_length(board, x, y, dx, dy, player)
  local count = 0
  while true do
    x, y = x + dx, y + dy
    if x < 1 or x > COLUMNS or board[x][y] ~= player then return count end
    count = count + 1
  end
end
local function worth(board, column, player)
  local row, score = #board[column] + 1, 0
  for _, direction in ipairs(DIRECTIONS) do
    local dx, dy = direction[1], direction[2]
    local line = run_length(board, column, row, dx, dy, player) + run_length(board, column, row, -dx, -dy, player)
    if line >= 3 then return WIN end
    score = score + line * line
  end
  return score
end
local function search(board, player, depth, alpha, beta)
  local best_score, best_column = 0, nil
  for _, column in ipairs(ORDER) do
    if #board[column] < ROWS then
      local score = worth(board, column, player)
      if score < WIN and depth > 1 then
        table.insert(board[column], player)
        score = score - search(board, 3 - player, depth - 1, score - beta, score - alpha)
        table.remove(board[column])
      end
      if not best_column or score > best_score then best_score, best_column = score, column end
      if score > alpha then alpha = score end
      if alpha >= beta then break end
    end
  end
  return best_score, best_column
end
local checksum, wins = 0, { 0, 0, 0 }
for _ = 1, 5 do
  local board, winner = {}, 0
  for i = 1, COLUMNS do board[i] = {} end
  for turn = 0, COLUMNS * ROWS - 1 do
    local player, column = 1 + turn % 2, 1 + roll(COLUMNS)
    if turn >= 4 then column = select(2, search(board, player, 6, -10000, 10000)) end
    checksum = (checksum * 7 + column - 1) % 1000003
    if worth(board, column, player) == WIN then
      winner = player
      break
    end
    table.insert(board[column], player)
  end
  wins[winner + 1] = wins[winner + 1] + 1
end
print(table.concat(wins, "-") .. " " .. checksum)
