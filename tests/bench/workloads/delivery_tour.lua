local seed = 53
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local function distance(a, b)
  local dx, dy = a.x - b.x, a.y - b.y
  return math.sqrt(dx * dx + dy * dy)
end
local function tour_length(tour)
  local total = 0
  for i = 1, #tour do total = total + distance(tour[i], tour[i % #tour + 1]) end
  return total
end
local function nearest_first(stops)
  local tour, remaining = { stops[1] }, {}
  for i = 2, #stops do remaining[i - 1] = stops[i] end
  while #remaining > 0 do
    local here = tour[#tour]
    local nearest, shortest = 1, distance(here, remaining[1])
    for i = 2, #remaining do
      local gap = distance(here, remaining[i])
      if gap < shortest then nearest, shortest = i, gap end
    end
    tour[#tour + 1] = table.remove(remaining, nearest)
  end
  return tour
end
local function reverse_between(tour, first, last)
  while first < last do
    tour[first], tour[last] = tour[last], tour[first]
    first, last = first + 1, last - 1
  end
end
local function uncross(tour)
  local count, moves, improved = #tour, 0, true
  while improved do
    improved = false
    for i = 2, count - 1 do
      for j = i + 1, count do
        local before, after = tour[i - 1], tour[j % count + 1]
        local current = distance(before, tour[i]) + distance(tour[j], after)
        local swapped = distance(before, tour[j]) + distance(tour[i], after)
        if swapped < current - 0.001 then
          reverse_between(tour, i, j)
          moves = moves + 1
          improved = true
        end
      end
    end
  end
  return moves
end
local planned, driven, changes = 0, 0, 0
for _ = 1, 220 do
  local stops = {}
  for i = 1, 80 + roll(80) do stops[i] = { x = roll(5000) / 10, y = roll(5000) / 10 } end
  local tour = nearest_first(stops)
  planned = planned + tour_length(tour)
  changes = changes + uncross(tour)
  driven = driven + tour_length(tour)
end
print(string.format("%.1f %.1f %d", planned, driven, changes))
