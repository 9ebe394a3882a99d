local seed = 127
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local SIDE, REACH = 200.0, 2.0
local function uniform(low, high) return low + (high - low) * roll(100000) / 100000 end
local Person = {}
Person.__index = Person
function Person:walk()
  if self.x + self.dx < 0 or self.x + self.dx >= SIDE then self.dx = -self.dx end
  if self.y + self.dy < 0 or self.y + self.dy >= SIDE then self.dy = -self.dy end
  self.x, self.y = self.x + self.dx, self.y + self.dy
end
function Person:distance(other) return math.sqrt((self.x - other.x) ^ 2 + (self.y - other.y) ^ 2) end
function Person:cell() return math.floor(self.x / 5) * 100 + math.floor(self.y / 5) end
local function carriers_by_cell(people)
  local cells, count = {}, 0
  for _, person in ipairs(people) do
    if person.health == "ill" then
      local cell = person:cell()
      if not cells[cell] then cells[cell], count = {}, count + 1 end
      table.insert(cells[cell], { x = person.x, y = person.y })
    end
  end
  return cells, count
end
local function exposed(person, carriers)
  for _, other in ipairs(carriers) do
    if person:distance(other) < REACH then return true end
  end
  return false
end
local function update_health(person, cells)
  if person.health == "well" then
    local carriers = cells[person:cell()]
    if carriers and exposed(person, carriers) and roll(100) < 40 then
      person.health, person.days = "ill", 10 + roll(10)
    end
  elseif person.days > 1 then
    person.days = person.days - 1
  elseif person.health == "ill" then
    person.health, person.days = "immune", 40
  else
    person.health = "well"
  end
end
local people, outbreaks, total = {}, 0, 0
for i = 1, 3000 do
  people[i] = setmetatable({
    x = uniform(0, SIDE), y = uniform(0, SIDE), dx = uniform(-1.5, 1.5), dy = uniform(-1.5, 1.5),
    health = i <= 30 and "ill" or "well", days = 15,
  }, Person)
end
for _ = 1, 400 do
  local cells, count = carriers_by_cell(people)
  outbreaks = outbreaks + count
  for _, person in ipairs(people) do
    update_health(person, cells)
    person:walk()
  end
end
for _, person in ipairs(people) do total = total + person.x end
print(outbreaks .. " " .. math.floor(total))
