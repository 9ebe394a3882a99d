local seed = 113
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local BASE = 10000
local function carried(limbs)
  local carry = 0
  for i = 1, #limbs do
    local total = limbs[i] + carry
    limbs[i] = total % BASE
    carry = math.floor(total / BASE)
  end
  while #limbs > 1 and limbs[#limbs] == 0 do limbs[#limbs] = nil end
  return limbs
end
local Big = {}
local function big(limbs) return setmetatable({ limbs = limbs }, Big) end
function Big.__add(a, b)
  local limbs = {}
  for i = 1, math.max(#a.limbs, #b.limbs) + 1 do limbs[i] = (a.limbs[i] or 0) + (b.limbs[i] or 0) end
  return big(carried(limbs))
end
function Big.__mul(a, b)
  local limbs = {}
  for i = 1, #a.limbs + #b.limbs do limbs[i] = 0 end
  for i = 1, #a.limbs do
    for j = 1, #b.limbs do limbs[i + j - 1] = limbs[i + j - 1] + a.limbs[i] * b.limbs[j] end
  end
  return big(carried(limbs))
end
function Big.__tostring(a)
  local parts = { a.limbs[#a.limbs] }
  for i = #a.limbs - 1, 1, -1 do parts[#parts + 1] = string.format("%04d", a.limbs[i]) end
  return table.concat(parts)
end
local function random_big(size)
  local limbs = {}
  for i = 1, size do limbs[i] = 1 + roll(BASE - 1) end
  return big(limbs)
end
local x = random_big(3)
local value = random_big(1)
for _ = 1, 900 do value = value * x + random_big(2) end
local digits, digit_sum = tostring(value * value), 0
for digit in digits:gmatch(".") do digit_sum = digit_sum + tonumber(digit) end
print(string.format("%d %d %s", #digits, digit_sum, digits:sub(1, 12)))
