local seed = 47
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local function make_tasks(count)
  local tasks = {}
  for i = 0, count - 1 do
    local needs, seen = {}, {}
    for _ = 1, i > 0 and roll(5) or 0 do
      local need = "task-" .. roll(i)
      if not seen[need] then needs[#needs + 1], seen[need] = need, true end
    end
    tasks["task-" .. i] = { minutes = 1 + roll(30), needs = needs }
  end
  return tasks
end
local function in_order(tasks)
  local names, waiting, unlocks, order = {}, {}, {}, {}
  for name in pairs(tasks) do names[#names + 1] = name end
  table.sort(names)
  for _, name in ipairs(names) do
    local needs = tasks[name].needs
    waiting[name] = #needs
    if #needs == 0 then order[#order + 1] = name end
    for _, need in ipairs(needs) do
      unlocks[need] = unlocks[need] or {}
      table.insert(unlocks[need], name)
    end
  end
  for _, name in ipairs(order) do
    for _, later in ipairs(unlocks[name] or {}) do
      waiting[later] = waiting[later] - 1
      if waiting[later] == 0 then order[#order + 1] = later end
    end
  end
  return order
end
local function assign(plan, name, task)
  local free_at, worker = plan.free_at, 1
  for i = 1, #free_at do
    if free_at[i] < free_at[worker] then worker = i end
  end
  local start = free_at[worker]
  for _, need in ipairs(task.needs) do start = math.max(start, plan.done_at[need]) end
  free_at[worker] = start + task.minutes
  plan.done_at[name] = start + task.minutes
end
local total = 0
for _ = 1, 7 do
  local tasks = make_tasks(4000)
  local plan = { free_at = { 0, 0, 0, 0, 0, 0, 0, 0 }, done_at = {} }
  for _, name in ipairs(in_order(tasks)) do assign(plan, name, tasks[name]) end
  for _, minute in pairs(plan.done_at) do total = total + minute end
end
print(total)
