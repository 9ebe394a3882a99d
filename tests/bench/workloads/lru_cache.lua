local seed = 149
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local Cache = {}
Cache.__index = Cache
function Cache.new(capacity)
  local ends = {}
  ends.older, ends.newer = ends, ends
  return setmetatable({ capacity = capacity, size = 0, entries = {}, ends = ends }, Cache)
end
local function unlink(entry) entry.older.newer, entry.newer.older = entry.newer, entry.older end
function Cache:link(entry)
  local newest = self.ends.older
  entry.older, entry.newer = newest, self.ends
  newest.newer, self.ends.older = entry, entry
end
function Cache:lookup(key)
  local entry = self.entries[key]
  if not entry then return nil end
  unlink(entry)
  self:link(entry)
  return entry.value
end
function Cache:store(key, value)
  if self.size >= self.capacity then
    local oldest = self.ends.newer
    unlink(oldest)
    self.entries[oldest.key] = nil
  else
    self.size = self.size + 1
  end
  local entry = { key = key, value = value, older = false, newer = false }
  self.entries[key] = entry
  self:link(entry)
end
local cache, hits, checksum = Cache.new(1000), 0, 0
for i = 0, 400000 - 1 do
  local key = "/page/" .. roll(1 + roll(3000))
  local value = cache:lookup(key)
  if value then
    hits, checksum = hits + 1, (checksum * 31 + value) % 1000003
  else
    cache:store(key, i)
  end
end
print(hits .. " " .. checksum)
