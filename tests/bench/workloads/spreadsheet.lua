local seed = 19
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local COLUMNS, ROWS, OPERATORS = "ABCDEFGH", 60, { "+", "+", "*", "/" }
local function address(column, row) return COLUMNS:sub(column, column) .. row end
local function position(name) return { COLUMNS:find(name:sub(1, 1), 1, true), tonumber(name:sub(2)) } end
local function parse(text)
  if text:match("^%d+$") then return { kind = "number", value = tonumber(text) } end
  if text:sub(1, 1) ~= "=" then return { kind = "text", text = text } end
  local first, last = text:match("^=SUM%((%w+):(%w+)%)$")
  if first then return { kind = "sum", first = position(first), last = position(last) } end
  local left, operator, right = text:match("^=(%w+) (.) (%w+)$")
  return { kind = "binary", operator = operator, left = left, right = right }
end
local sheet, cache = {}, {}
local compute
local function value_of(name)
  if not cache[name] then cache[name] = compute(sheet[name]) end
  return cache[name]
end
function compute(cell)
  if cell.kind == "number" then return { value = cell.value } end
  if cell.kind == "text" then return { error = "value" } end
  if cell.kind == "binary" then
    local a = value_of(cell.left)
    if a.error then return a end
    local b = value_of(cell.right)
    if b.error then return b end
    if cell.operator == "+" then return { value = a.value + b.value } end
    if cell.operator == "*" then return { value = a.value * b.value % 10000 } end
    if b.value == 0 then return { error = "zero" } end
    return { value = math.floor(a.value / b.value) }
  end
  local total = 0
  for column = cell.first[1], cell.last[1] do
    for row = cell.first[2], cell.last[2] do
      local result = value_of(address(column, row))
      if result.error then return result end
      total = total + result.value
    end
  end
  return { value = total % 10000 }
end
local function cell_above(row) return address(1 + roll(8), 1 + roll(row - 1)) end
local function random_entry(row)
  local kind = roll(100)
  if kind == 0 then return "n/a" end
  if row < 5 or kind < 45 then return tostring(roll(200)) end
  if kind < 85 then return string.format("=%s %s %s", cell_above(row), OPERATORS[1 + roll(4)], cell_above(row)) end
  local column = 1 + roll(6)
  local top = 1 + roll(row - 4)
  return string.format("=SUM(%s:%s)", address(column, top), address(column + roll(3), top + roll(4)))
end
for row = 1, ROWS do
  for column = 1, 8 do sheet[address(column, row)] = parse(random_entry(row)) end
end
local checksum, errors = 0, { value = 0, zero = 0 }
for _ = 1, 1200 do
  local row = 1 + roll(ROWS)
  local target = address(1 + roll(8), row)
  sheet[target] = parse(random_entry(row))
  cache = {}
  for name in pairs(sheet) do
    local result = value_of(name)
    if result.error then
      errors[result.error] = errors[result.error] + 1
    else
      checksum = checksum + result.value
    end
  end
end
print(string.format("%d %d %d", checksum, errors.value, errors.zero))
