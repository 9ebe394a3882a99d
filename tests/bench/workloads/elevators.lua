local seed = 41
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local FLOORS, CAPACITY = 20, 8
local waiting, stats = {}, { delivered = 0, waited = 0, longest = 0, journeys = 0, moves = 0 }
for level = 1, FLOORS do waiting[level] = {} end
local function new_rider(tick)
  local upper = 2 + roll(FLOORS - 1)
  local kind = roll(10)
  if kind < 4 then return { origin = 1, goal = upper, called = tick } end
  if kind < 8 then return { origin = upper, goal = 1, called = tick } end
  return { origin = upper, goal = (upper + roll(FLOORS - 1)) % FLOORS + 1, called = tick }
end
local Car = {}
Car.__index = Car
function Car.new(level) return setmetatable({ level = level, direction = 1, riders = {}, doors = 0 }, Car) end
function Car:has_room() return #self.riders < CAPACITY end
function Car:is_ahead(level) return (level - self.level) * self.direction > 0 end
function Car:unload(tick)
  for i = #self.riders, 1, -1 do
    local rider = self.riders[i]
    if rider.goal == self.level then
      stats.delivered = stats.delivered + 1
      stats.journeys = stats.journeys + tick - rider.called
      table.remove(self.riders, i)
      self.doors = 2
    end
  end
end
function Car:load(tick)
  local left = {}
  for _, rider in ipairs(waiting[self.level]) do
    if self:has_room() and self:is_ahead(rider.goal) then
      table.insert(self.riders, rider)
      self.doors = 2
      local wait = tick - rider.called
      stats.waited = stats.waited + wait
      if wait > stats.longest then stats.longest = wait end
    else
      table.insert(left, rider)
    end
  end
  waiting[self.level] = left
end
function Car:has_work_ahead()
  for _, rider in ipairs(self.riders) do
    if self:is_ahead(rider.goal) then return true end
  end
  for level, queue in ipairs(waiting) do
    if self:is_ahead(level) and #queue > 0 then return true end
  end
  return false
end
function Car:step(tick)
  if self.doors > 0 then
    self.doors = self.doors - 1
    return
  end
  self:unload(tick)
  self:load(tick)
  if self.doors > 0 then return end
  if self:has_work_ahead() then
    self.level = self.level + self.direction
    stats.moves = stats.moves + 1
  else
    self.direction = -self.direction
  end
end
local cars = {}
for i = 1, 4 do cars[i] = Car.new(1 + (i - 1) * 5) end
for tick = 0, 300000 - 1 do
  local chance = tick % 1000 < 200 and 65 or 20
  if roll(100) < chance then
    local rider = new_rider(tick)
    table.insert(waiting[rider.origin], rider)
  end
  for _, car in ipairs(cars) do car:step(tick) end
end
print(string.format("%d %d %d %d %d", stats.delivered, stats.waited, stats.longest, stats.journeys, stats.moves))
