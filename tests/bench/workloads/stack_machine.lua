local function run(code, limit)
  local stack, pc, total = {}, 1, 0
  for _ = 1, limit do
    local op = code[pc]
    if op.name == "const" then
      stack[#stack + 1] = op.value
    elseif op.name == "add" then
      local b = table.remove(stack)
      local a = table.remove(stack)
      stack[#stack + 1] = a + b
    elseif op.name == "emit" then
      total = (total * 31 + table.remove(stack)) % 1000003
    end
    pc = pc % #code + 1
  end
  return total
end
local code = {}
for i = 0, 199 do code[#code + 1] = { name = "const", value = i } end
for _ = 1, 100 do
  code[#code + 1] = { name = "add", value = 0 }
  code[#code + 1] = { name = "emit", value = 0 }
end
print(run(code, 4000000))
