local function least(a, b) return a < b and a or b end
local function distance(s, t)
  local above = {}
  for j = 0, #t do above[j + 1] = j end
  for i = 1, #s do
    local row = { i }
    for j = 1, #t do
      local cost = s:byte(i) == t:byte(j) and 0 or 1
      row[j + 1] = least(least(row[j], above[j + 1]) + 1, above[j] + cost)
    end
    above = row
  end
  return above[#t + 1]
end
print(distance(string.rep("kitten sat ", 300), string.rep("sitting cat", 300)))
