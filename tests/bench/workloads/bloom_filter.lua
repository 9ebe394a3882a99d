local seed = 97
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
-- LuaJIT has a library for bits and cannot parse Lua 5.4's operators.
local bit = bit or load([[return {
  band = function(a, b) return a & b end,
  bor = function(a, b) return a | b end,
  bxor = function(a, b) return a ~ b end,
  lshift = function(a, b) return a << b end,
}]])()
local band, bor, bxor, lshift = bit.band, bit.bor, bit.bxor, bit.lshift
local function fnv1a(packet)
  local hash = 2166136261
  for _, byte in ipairs(packet) do
    hash = bxor(hash, byte)
    -- The prime is 2^24 + 403, applied in two parts so that a double holds the product.
    hash = (hash % 256 * 16777216 + hash * 403) % 4294967296
  end
  return hash
end
local function djb2(packet)
  local hash = 5381
  for _, byte in ipairs(packet) do hash = (hash * 33 + byte) % 4294967296 end
  return hash
end
local Filter = {}
Filter.__index = Filter
function Filter.new(size, probes)
  local words = {}
  for i = 1, size do words[i] = 0 end
  return setmetatable({ words = words, probes = probes }, Filter)
end
function Filter:places(packet)
  local first, stride, size, places = fnv1a(packet), djb2(packet), #self.words * 32, {}
  for i = 1, self.probes do places[i] = (first + (i - 1) * stride) % size end
  return places
end
function Filter:add(packet)
  for _, place in ipairs(self:places(packet)) do
    local at = math.floor(place / 32) + 1
    self.words[at] = bor(self.words[at], lshift(1, place % 32))
  end
end
function Filter:may_have(packet)
  for _, place in ipairs(self:places(packet)) do
    if band(self.words[math.floor(place / 32) + 1], lshift(1, place % 32)) == 0 then return false end
  end
  return true
end
local function make_packet()
  local packet = {}
  for i = 1, 8 + roll(24) do packet[i] = roll(256) end
  return packet
end
local known, repeats, false_alarms = Filter.new(10007, 5), 0, 0
for _ = 1, 40000 do
  local packet = make_packet()
  if known:may_have(packet) then repeats = repeats + 1 else known:add(packet) end
end
for _ = 1, 40000 do
  if known:may_have(make_packet()) then false_alarms = false_alarms + 1 end
end
print(repeats .. " " .. false_alarms)
