local seed = 42
local function draw(below)
  -- LuaJIT's numbers are doubles, so the multiplier 1103515245 is applied in two halves.
  seed = (seed * 16838 % 32768 * 65536 + seed * 20077 + 12345) % 2147483648
  return math.floor(seed / 65536) % below
end
local place = 0
for _ = 1, 10000000 do place = place + draw(3) - 1 end
print(place .. " " .. seed)
