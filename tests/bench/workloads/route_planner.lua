local seed = 11
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local function heap_push(heap, entry)
  local i = #heap + 1
  while i > 1 do
    local parent = math.floor(i / 2)
    if heap[parent].cost <= entry.cost then break end
    heap[i] = heap[parent]
    i = parent
  end
  heap[i] = entry
end
local function heap_pop(heap)
  local top = heap[1]
  local last = table.remove(heap)
  local size, i = #heap, 1
  if size == 0 then return top end
  while 2 * i <= size do
    local child = 2 * i
    if child < size and heap[child + 1].cost < heap[child].cost then child = child + 1 end
    if last.cost <= heap[child].cost then break end
    heap[i] = heap[child]
    i = child
  end
  heap[i] = last
  return top
end
local function add_road(roads, a, b, length)
  table.insert(roads[a], { town = b, length = length })
  table.insert(roads[b], { town = a, length = length })
end
local function distances(roads, start)
  local best = {}
  for i = 1, #roads do best[i] = 1000000000 end
  best[start] = 0
  local heap = { { town = start, cost = 0 } }
  while #heap > 0 do
    local here = heap_pop(heap)
    if here.cost <= best[here.town] then
      for _, road in ipairs(roads[here.town]) do
        local cost = here.cost + road.length
        if cost < best[road.town] then
          best[road.town] = cost
          heap_push(heap, { town = road.town, cost = cost })
        end
      end
    end
  end
  return best
end
local towns, roads, total = 5000, {}, 0
for i = 1, towns do roads[i] = {} end
for town = 2, towns do
  for _ = 1, 3 do add_road(roads, town, 1 + roll(town - 1), 1 + roll(100)) end
end
for _ = 1, 20 do
  for _, cost in ipairs(distances(roads, 1 + roll(towns))) do total = total + cost end
end
print(total)
