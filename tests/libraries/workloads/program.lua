local function fib(n) return n < 2 and n or fib(n - 1) + fib(n - 2) end

local words, seed = {}, 1
for i = 1, 30000 do
  seed = seed * 48271 % 2147483647
  words[i] = ("w%d"):format(seed % 10000)
end
table.sort(words)
local counts, distinct = {}, 0
for word in table.concat(words, " "):gmatch("%w+") do
  if not counts[word] then distinct = distinct + 1 end
  counts[word] = (counts[word] or 0) + 1
end
return fib(27) + distinct
