local longest = 0
local floor = math.floor
for start = 1, 99999 do
  local n, steps = start, 0
  while n ~= 1 do
    if n % 2 == 0 then n = n / 2 else n = 3 * n + 1 end
    steps = steps + 1
  end
  if steps > longest then longest = steps end
end
local area = 0.0
for i = 0, 19999999 do
  local x = (i + 0.5) / 20000000
  area = area + 4.0 / (1.0 + x * x)
end
print(longest + floor(area))
