local seed = 3
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local Board = {}
Board.__index = Board
function Board.new(width, height)
  local cells = {}
  for y = 1, height do
    local row = {}
    for x = 1, width do row[x] = false end
    cells[y] = row
  end
  return setmetatable({ width = width, height = height, cells = cells }, Board)
end
function Board:alive(x, y) return self.cells[(y - 1) % self.height + 1][(x - 1) % self.width + 1] end
function Board:set(x, y, state) self.cells[y][x] = state end
function Board:neighbours(x, y)
  local count = 0
  for dy = -1, 1 do
    for dx = -1, 1 do
      if (dx ~= 0 or dy ~= 0) and self:alive(x + dx, y + dy) then count = count + 1 end
    end
  end
  return count
end
function Board:step()
  local board = Board.new(self.width, self.height)
  for y = 1, self.height do
    for x = 1, self.width do
      local around = self:neighbours(x, y)
      if around == 3 or (around == 2 and self:alive(x, y)) then board:set(x, y, true) end
    end
  end
  return board
end
function Board:population()
  local count = 0
  for _, row in ipairs(self.cells) do
    for _, cell in ipairs(row) do
      if cell then count = count + 1 end
    end
  end
  return count
end
local board, checksum = Board.new(96, 64), 0
for _ = 1, 2500 do board:set(1 + roll(96), 1 + roll(64), true) end
for _ = 1, 100 do
  board = board:step()
  checksum = (checksum * 31 + board:population()) % 1000003
end
print(board:population() .. " " .. checksum)
