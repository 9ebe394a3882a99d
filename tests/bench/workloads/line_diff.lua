local seed = 31
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local function new_line() return string.format("let v%d = f(%d)", roll(40), roll(25)) end
local function revise(before)
  local after = {}
  for i, line in ipairs(before) do after[i] = line end
  for _ = 1, 40 do
    table.remove(after, 1 + roll(#after))
    table.insert(after, 1 + roll(#after), new_line())
  end
  return after
end
local function common_lengths(a, b)
  local lengths = {}
  for i = 0, #a do
    local row = {}
    for j = 0, #b do row[j] = 0 end
    lengths[i] = row
  end
  for i = 1, #a do
    for j = 1, #b do
      if a[i] == b[j] then
        lengths[i][j] = lengths[i - 1][j - 1] + 1
      else
        lengths[i][j] = math.max(lengths[i - 1][j], lengths[i][j - 1])
      end
    end
  end
  return lengths
end
local function diff(a, b)
  local lengths, edits, i, j = common_lengths(a, b), {}, #a, #b
  while i > 0 or j > 0 do
    if i > 0 and j > 0 and a[i] == b[j] then
      edits[#edits + 1] = { kind = "keep", at = i }
      i, j = i - 1, j - 1
    elseif j > 0 and (i == 0 or lengths[i][j - 1] >= lengths[i - 1][j]) then
      edits[#edits + 1] = { kind = "add", line = b[j] }
      j = j - 1
    else
      edits[#edits + 1] = { kind = "drop", at = i }
      i = i - 1
    end
  end
  local forward = {}
  for k = #edits, 1, -1 do forward[#forward + 1] = edits[k] end
  return forward
end
local file, dropped, matched = {}, 0, 0
for i = 1, 400 do file[i] = new_line() end
for _ = 1, 24 do
  local wanted, patched = revise(file), {}
  for _, edit in ipairs(diff(file, wanted)) do
    if edit.kind == "keep" then
      patched[#patched + 1] = file[edit.at]
    elseif edit.kind == "add" then
      patched[#patched + 1] = edit.line
    else
      dropped = dropped + edit.at - 1
    end
  end
  if table.concat(patched, "\n") == table.concat(wanted, "\n") then matched = matched + 1 end
  file = patched
end
print(dropped .. " " .. matched)
