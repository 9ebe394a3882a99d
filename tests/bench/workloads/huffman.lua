local seed = 19
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local LETTERS = " etaoinshrdlcumwfgypbvkjxqz"
local function insert_by_weight(nodes, node)
  local at = 1
  while at <= #nodes and nodes[at].weight <= node.weight do at = at + 1 end
  table.insert(nodes, at, node)
end
local function build_tree(message)
  local counts, letters, nodes = {}, {}, {}
  for i = 1, #message do
    local c = message:sub(i, i)
    counts[c] = (counts[c] or 0) + 1
  end
  for letter in pairs(counts) do letters[#letters + 1] = letter end
  table.sort(letters)
  for _, letter in ipairs(letters) do insert_by_weight(nodes, { weight = counts[letter], letter = letter }) end
  while #nodes > 1 do
    local a = table.remove(nodes, 1)
    local b = table.remove(nodes, 1)
    insert_by_weight(nodes, { weight = a.weight + b.weight, left = a, right = b })
  end
  return nodes[1]
end
local function collect_codes(node, prefix, codes)
  if node.letter then
    codes[node.letter] = prefix
    return codes
  end
  collect_codes(node.left, prefix .. "0", codes)
  return collect_codes(node.right, prefix .. "1", codes)
end
local function decode(bits, tree)
  local letters, node = {}, tree
  for i = 1, #bits do
    node = bits:sub(i, i) == "0" and node.left or node.right
    if node.letter then
      letters[#letters + 1] = node.letter
      node = tree
    end
  end
  return table.concat(letters)
end
local total_bits, intact = 0, 0
for _ = 1, 90 do
  local letters = {}
  for j = 1, 4000 do
    local at = 1 + roll(1 + roll(27))
    letters[j] = LETTERS:sub(at, at)
  end
  local message = table.concat(letters)
  local tree = build_tree(message)
  local bits = message:gsub(".", collect_codes(tree, "", {}))
  total_bits = total_bits + #bits
  if decode(bits, tree) == message then intact = intact + 1 end
end
print(total_bits .. " " .. intact)
