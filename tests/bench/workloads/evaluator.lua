local function grow(depth, n)
  if depth == 0 then return { tag = "number", a = n % 7 + 1 } end
  if depth % 3 == 0 then return { tag = "product", a = grow(depth - 1, n * 2), b = grow(depth - 1, n * 2 + 1) } end
  if n % 5 == 0 then return { tag = "negative", a = grow(depth - 1, n + 1) } end
  return { tag = "sum", a = grow(depth - 1, n * 2), b = grow(depth - 1, n * 2 + 1) }
end
local function value(node)
  if node.tag == "number" then return node.a end
  local a, why = value(node.a)
  if not a then return nil, why end
  if node.tag == "negative" then return 10007 - a end
  local b, why_not = value(node.b)
  if not b then return nil, why_not end
  if node.tag == "sum" then return (a + b) % 10007 end
  if node.tag == "product" then return a * b % 10007 end
  return nil, "unknown node"
end
local tree, total = grow(16, 1), 0
for _ = 1, 100 do total = total + assert(value(tree)) end
print(total)
