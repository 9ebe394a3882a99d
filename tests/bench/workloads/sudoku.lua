local seed = 137
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local floor, guesses = math.floor, 0
local function box_of(cell) return floor(cell / 27) * 3 + floor(cell % 9 / 3) end
local function mark(puzzle, cell, digit, used)
  puzzle.cells[cell] = used and digit or 0
  puzzle.rows[floor(cell / 9)][digit] = used
  puzzle.columns[cell % 9][digit] = used
  puzzle.boxes[box_of(cell)][digit] = used
end
local function unused()
  local groups = {}
  for i = 0, 8 do
    groups[i] = {}
    for digit = 1, 9 do groups[i][digit] = false end
  end
  return groups
end
local function make_puzzle()
  local puzzle, shift = { cells = {}, rows = unused(), columns = unused(), boxes = unused() }, roll(9)
  for cell = 0, 80 do
    local row = floor(cell / 9)
    puzzle.cells[cell] = 0
    if roll(100) < 36 then mark(puzzle, cell, (row * 3 + floor(row / 3) + cell + shift) % 9 + 1, true) end
  end
  return puzzle
end
local function candidates(puzzle, cell)
  local row, column, box = puzzle.rows[floor(cell / 9)], puzzle.columns[cell % 9], puzzle.boxes[box_of(cell)]
  local digits = {}
  for digit = 1, 9 do
    if not row[digit] and not column[digit] and not box[digit] then digits[#digits + 1] = digit end
  end
  return digits
end
local function solve(puzzle)
  local tightest, options
  for cell = 0, 80 do
    if puzzle.cells[cell] == 0 then
      local digits = candidates(puzzle, cell)
      if not tightest or #digits < #options then
        tightest, options = cell, digits
        if #digits <= 1 then break end
      end
    end
  end
  if not tightest then return true end
  for _, digit in ipairs(options) do
    guesses = guesses + 1
    mark(puzzle, tightest, digit, true)
    if solve(puzzle) then return true end
    mark(puzzle, tightest, digit, false)
  end
  return false
end
local checksum = 0
for _ = 1, 200 do
  local puzzle = make_puzzle()
  assert(solve(puzzle), "no solution")
  for cell = 0, 80 do checksum = (checksum * 31 + puzzle.cells[cell]) % 1000003 end
end
print(guesses .. " " .. checksum)
