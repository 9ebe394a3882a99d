local seed = 151
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local DIMENSIONS = 6
local function make_point()
  local blob, point = roll(9), {}
  for d = 1, DIMENSIONS do point[d] = blob * d % 7 + roll(4000) / 1000 end
  return point
end
local function squared_distance(a, b)
  local total = 0.0
  for d = 1, #a do total = total + (a[d] - b[d]) * (a[d] - b[d]) end
  return total
end
local function nearest(point, centres)
  local best, least = 1, 1e18
  for i = 1, #centres do
    local gap = squared_distance(point, centres[i])
    if gap < least then best, least = i, gap end
  end
  return best, least
end
local function mean(group)
  local totals = {}
  for d = 1, DIMENSIONS do totals[d] = 0.0 end
  for _, point in ipairs(group) do
    for d = 1, #point do totals[d] = totals[d] + point[d] end
  end
  for d = 1, DIMENSIONS do totals[d] = totals[d] / #group end
  return totals
end
local function improve(points, centres)
  local groups, means, spread = {}, {}, 0.0
  for i = 1, #centres do groups[i] = {} end
  for _, point in ipairs(points) do
    local index, gap = nearest(point, centres)
    table.insert(groups[index], point)
    spread = spread + gap
  end
  for _, group in ipairs(groups) do
    if #group > 0 then means[#means + 1] = mean(group) end
  end
  return means, spread
end
local points, centres, spread = {}, {}, 0.0
for i = 1, 10000 do points[i] = make_point() end
for i = 1, 12 do centres[i] = points[i] end
for _ = 1, 25 do centres, spread = improve(points, centres) end
print(#centres .. " " .. math.floor(spread * 100))
