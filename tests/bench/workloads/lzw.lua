local seed = 23
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local ALPHABET = "abcdefghijklmnopqrstuvwxyz "
local function make_text(count)
  local vocabulary, parts = {}, {}
  for i = 1, 300 do
    local word = ""
    for _ = 1, 2 + roll(7) do
      local at = 1 + roll(26)
      word = word .. ALPHABET:sub(at, at)
    end
    vocabulary[i] = word
  end
  for i = 1, count do parts[i] = vocabulary[1 + roll(1 + roll(300))] .. " " end
  return table.concat(parts)
end
local function compress(text)
  local known, size, codes, phrase = {}, #ALPHABET, {}, ""
  for i = 1, size do known[ALPHABET:sub(i, i)] = i - 1 end
  for i = 1, #text do
    local c = text:sub(i, i)
    local longer = phrase .. c
    if known[longer] then
      phrase = longer
    else
      codes[#codes + 1] = known[phrase]
      if size < 16384 then known[longer], size = size, size + 1 end
      phrase = c
    end
  end
  codes[#codes + 1] = known[phrase]
  return codes
end
local function expand(codes)
  local known = {}
  for i = 1, #ALPHABET do known[i] = ALPHABET:sub(i, i) end
  local previous = known[codes[1] + 1]
  local parts = { previous }
  for i = 2, #codes do
    local phrase = known[codes[i] + 1] or previous .. previous:sub(1, 1)
    parts[i] = phrase
    if #known < 16384 then known[#known + 1] = previous .. phrase:sub(1, 1) end
    previous = phrase
  end
  return table.concat(parts)
end
local text = make_text(100000)
local codes, checksum = compress(text), 0
for _, code in ipairs(codes) do checksum = (checksum * 31 + code) % 1000003 end
print(string.format("%d %d %d %s", #text, #codes, checksum, tostring(expand(codes) == text)))
