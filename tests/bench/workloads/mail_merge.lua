local seed = 101
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local NAMES = { "ada", "grace", "alan", "edsger", "barbara", "donald", "margaret" }
local GOODS = { "lamp", "writing desk", "kettle", "pair of boots", "garden chair" }
local LETTER = "Dear <name|title>, thank you for order <order|padded> of <count> times the <item>. "
  .. "We have sent each <item|upper> to house <house> in your street, and it should be with you in <days> days. "
  .. "If <name|upper> is not at home, the driver will leave a card that bears the number <order>. "
local FILTERS = {
  title = function(text) return text:sub(1, 1):upper() .. text:sub(2):lower() end,
  upper = string.upper,
  padded = function(text) return string.rep("0", 8 - #text) .. text end,
}
local function fill(template, fields)
  return (template:gsub("<(%w+)(.-)>", function(field, filters)
    local text = tostring(fields[field])
    for name in filters:gmatch("%w+") do text = FILTERS[name](text) end
    return text
  end))
end
local function justify(row, spare)
  local gaps, line = #row - 1, row[1]
  for i = 1, gaps do line = line .. string.rep(" ", 1 + math.floor((spare + i - 1) / gaps)) .. row[i + 1] end
  return line
end
local function wrap(text, width)
  local page, row, used = {}, {}, -1
  for word in text:gmatch("%S+") do
    if used + 1 + #word > width then
      page[#page + 1] = justify(row, width - used)
      row, used = {}, -1
    end
    row[#row + 1] = word
    used = used + 1 + #word
  end
  page[#page + 1] = table.concat(row, " ")
  return page
end
local checksum = 0
for order = 0, 6000 - 1 do
  local customer = {
    name = NAMES[1 + roll(7)], item = GOODS[1 + roll(5)], order = order,
    count = 1 + roll(12), house = 1 + roll(300), days = 2 + roll(9),
  }
  for _, line in ipairs(wrap(fill(LETTER, customer), 30 + roll(40))) do
    checksum = (checksum * 31 + #line + (line:find("  ", 1, true) or 0) - 1) % 1000003
  end
end
print(checksum)
