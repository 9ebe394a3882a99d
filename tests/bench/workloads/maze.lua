local seed = 131
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local STEPS = { { 1, 0 }, { 0, 1 }, { -1, 0 }, { 0, -1 } }
local function carve(size)
  local grid, trail = {}, { { 2, 2 } }
  for y = 1, size do
    grid[y] = {}
    for x = 1, size do grid[y][x] = "#" end
  end
  grid[2][2] = "."
  while #trail > 0 do
    local x, y, ways = trail[#trail][1], trail[#trail][2], {}
    for _, step in ipairs(STEPS) do
      local nx, ny = x + 2 * step[1], y + 2 * step[2]
      if nx > 1 and ny > 1 and nx <= size and ny <= size and grid[ny][nx] == "#" then ways[#ways + 1] = step end
    end
    if #ways == 0 then
      table.remove(trail)
    else
      local way = ways[1 + roll(#ways)]
      local dx, dy = way[1], way[2]
      grid[y + dy][x + dx], grid[y + 2 * dy][x + 2 * dx] = ".", "."
      trail[#trail + 1] = { x + 2 * dx, y + 2 * dy }
    end
  end
  for y = 1, size do grid[y] = table.concat(grid[y]) end
  return grid
end
local function solve(rows, goal)
  local seen, frontier = { ["2,2"] = true }, { { x = 2, y = 2, steps = 0 } }
  for _, here in ipairs(frontier) do
    if here.x == goal and here.y == goal then return here.steps end
    for _, step in ipairs(STEPS) do
      local x, y = here.x + step[1], here.y + step[2]
      if rows[y]:sub(x, x) ~= "#" and not seen[x .. "," .. y] then
        seen[x .. "," .. y] = true
        frontier[#frontier + 1] = { x = x, y = y, steps = here.steps + 1 }
      end
    end
  end
end
local total = 0
for _ = 1, 30 do total = total + (solve(carve(121), 120) or -1) end
print(total)
