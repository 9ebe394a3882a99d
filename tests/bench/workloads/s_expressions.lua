local seed = 77
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local NAMES = { "define", "lambda", "if", "add", "first", "rest", "x", "count" }
local function write_item(depth)
  local kind = roll(10)
  if depth > 0 and kind < 7 then
    local parts = {}
    for i = 1, 1 + roll(5) do parts[i] = write_item(depth - 1) end
    return "(" .. table.concat(parts, " ") .. ")"
  end
  if kind % 3 == 0 then return tostring(roll(10000)) end
  if kind % 3 == 1 then return NAMES[1 + roll(8)] end
  return '"the ' .. NAMES[1 + roll(8)] .. ' one"'
end
local function is_digit(c) return c >= "0" and c <= "9" end
local parse_item
local function parse_list(source, at)
  local children = {}
  while at <= #source do
    local c = source:sub(at, at)
    if c == ")" then return { kind = "list", value = children }, at + 1 end
    if c == " " then
      at = at + 1
    else
      children[#children + 1], at = parse_item(source, at)
    end
  end
  error("a list is not closed", 0)
end
function parse_item(source, at)
  local c = source:sub(at, at)
  if c == "(" then return parse_list(source, at + 1) end
  if c == '"' then
    local stop = source:find('"', at + 1, true) or error("a string is not closed", 0)
    return { kind = "text", value = source:sub(at + 1, stop - 1) }, stop + 1
  end
  local stop = source:find("[ )]", at + 1) or #source + 1
  local word = source:sub(at, stop - 1)
  if is_digit(c) then return { kind = "number", value = tonumber(word) }, stop end
  return { kind = "symbol", value = word }, stop
end
local function weigh(item)
  if item.kind == "number" then return item.value end
  if item.kind == "symbol" then return #item.value end
  if item.kind == "text" then return 2 * #item.value end
  local total = 1
  for _, child in ipairs(item.value) do total = total + weigh(child) end
  return total
end
local weight, errors = 0, 0
for i = 0, 1200 - 1 do
  local source = "(" .. write_item(6) .. ")"
  if i % 10 == 0 then source = source:sub(1, math.floor(#source / 2)) end
  local ok, result = pcall(parse_item, source, 1)
  if ok then weight = weight + weigh(result) else errors = errors + #result end
end
print(weight .. " " .. errors)
