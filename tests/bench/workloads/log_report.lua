local seed = 59
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local METHODS = { "GET", "GET", "GET", "post", "Put" }
local AREAS = { "users", "orders", "search", "static", "cart", "admin" }
local STATUSES = { 200, 200, 200, 200, 301, 404, 500 }
local function log_lines(count)
  return coroutine.wrap(function()
    for _ = 1, count do
      if roll(50) == 0 then
        coroutine.yield("# rotated")
      else
        local visitor = string.format("10.0.%d.%d", roll(8), roll(250))
        local request = string.format("%s /%s/%d", METHODS[1 + roll(5)], AREAS[1 + roll(6)], roll(1000))
        coroutine.yield(string.format("%s %s %d %dms", visitor, request, STATUSES[1 + roll(7)], roll(900)))
      end
    end
  end)
end
local function parse_line(line)
  local visitor, method, path, status, ms = line:match("^(%S+) (%S+) (%S+) (%d+) (%d+)ms$")
  local route = method:upper() .. " " .. path:match("^/([^/]*)")
  return { visitor = visitor, route = route, status = tonumber(status), ms = tonumber(ms) }
end
local function tally(report, entry)
  local row = report[entry.route] or { failures = 0, times = {}, visitors = {} }
  if entry.status >= 400 then row.failures = row.failures + 1 end
  table.insert(row.times, entry.ms)
  row.visitors[entry.visitor] = true
  report[entry.route] = row
end
local report, routes, checksum = {}, {}, 0
for line in log_lines(55000) do
  if line:sub(1, 1) ~= "#" then tally(report, parse_line(line)) end
end
for route in pairs(report) do routes[#routes + 1] = route end
table.sort(routes)
for _, route in ipairs(routes) do
  local row, visitors = report[route], 0
  for _ in pairs(row.visitors) do visitors = visitors + 1 end
  table.sort(row.times)
  local slow = row.times[math.floor(#row.times * 95 / 100) + 1]
  checksum = (checksum * 31 + slow + row.failures + visitors + #route) % 1000003
end
print(#routes .. " " .. checksum)
