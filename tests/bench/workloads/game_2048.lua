local seed = 67
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local function slide_row(row)
  local tiles, merged, points, i = {}, {}, 0, 1
  for _, tile in ipairs(row) do
    if tile ~= 0 then tiles[#tiles + 1] = tile end
  end
  while i <= #tiles do
    if tiles[i] == tiles[i + 1] then
      merged[#merged + 1] = tiles[i] * 2
      points = points + tiles[i] * 2
      i = i + 2
    else
      merged[#merged + 1] = tiles[i]
      i = i + 1
    end
  end
  while #merged < 4 do merged[#merged + 1] = 0 end
  return merged, points
end
local function reversed(row) return { row[4], row[3], row[2], row[1] } end
local function transpose(board)
  local columns = {}
  for x = 1, 4 do columns[x] = { board[1][x], board[2][x], board[3][x], board[4][x] } end
  return columns
end
local function same_board(a, b)
  for y = 1, 4 do
    for x = 1, 4 do if a[y][x] ~= b[y][x] then return false end end
  end
  return true
end
local function slide(board, direction)
  local vertical = direction == "up" or direction == "down"
  local backwards = direction == "right" or direction == "down"
  local rows, points = {}, 0
  for y, row in ipairs(vertical and transpose(board) or board) do
    local slid, gained = slide_row(backwards and reversed(row) or row)
    rows[y] = backwards and reversed(slid) or slid
    points = points + gained
  end
  return { board = vertical and transpose(rows) or rows, points = points }
end
local function empty_cells(board)
  local cells = {}
  for y = 1, 4 do
    for x = 1, 4 do if board[y][x] == 0 then cells[#cells + 1] = { y, x } end end
  end
  return cells
end
local function add_tile(board)
  local cells = empty_cells(board)
  local cell = cells[1 + roll(#cells)]
  board[cell[1]][cell[2]] = roll(10) == 0 and 4 or 2
  return board
end
local function best_move(board)
  local best, best_rating = nil, -1
  for _, direction in ipairs({ "left", "up", "right", "down" }) do
    local move = slide(board, direction)
    if not same_board(move.board, board) then
      local rating = move.points + 8 * #empty_cells(move.board) + move.board[1][1]
      if rating > best_rating then best, best_rating = move, rating end
    end
  end
  return best
end
local score, turns, highest = 0, 0, 0
for _ = 1, 40 do
  local board = {}
  for y = 1, 4 do board[y] = { 0, 0, 0, 0 } end
  add_tile(add_tile(board))
  while true do
    local move = best_move(board)
    if not move then break end
    board = add_tile(move.board)
    score, turns = score + move.points, turns + 1
  end
  for _, row in ipairs(board) do
    for _, tile in ipairs(row) do highest = math.max(highest, tile) end
  end
end
print(string.format("%d %d %d", score, turns, highest))
