local V = {}
V.__index = V
local function vector(x, y, z) return setmetatable({ x = x, y = y, z = z }, V) end
function V.__add(a, b) return vector(a.x + b.x, a.y + b.y, a.z + b.z) end
function V.__sub(a, b) return vector(a.x - b.x, a.y - b.y, a.z - b.z) end
function V:scaled(k) return vector(self.x * k, self.y * k, self.z * k) end
function V:dot(o) return self.x * o.x + self.y * o.y + self.z * o.z end
local function hits(balls, eye, ray)
  local count = 0
  for _, centre in ipairs(balls) do
    local toward = centre - eye
    local nearest = eye + ray:scaled(toward:dot(ray) / ray:dot(ray))
    local gap = nearest - centre
    if gap:dot(gap) < 0.81 then count = count + 1 end
  end
  return count
end
local balls, total = {}, 0
for i = 0, 7 do balls[i + 1] = vector(i - 4.0, i % 3 - 1.0, 6.0 + i) end
for row = 0, 499 do
  for column = 0, 499 do
    total = total + hits(balls, vector(0.0, 0.0, 0.0), vector(column / 250 - 1, row / 250 - 1, 1.0))
  end
end
print(total)
