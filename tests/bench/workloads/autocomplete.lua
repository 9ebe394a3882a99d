local seed = 139
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local SYLLABLES = { "ka", "to", "mi", "ren", "sol", "a", "the", "qu", "in", "or", "pre", "ly", "st", "e" }
local function make_word(syllables)
  local word = ""
  for _ = 1, syllables do word = word .. SYLLABLES[1 + roll(#SYLLABLES)] end
  return word
end
local function new_node() return { uses = 0, next = {} } end
local function learn(node, word)
  for i = 1, #word do
    local letter = word:sub(i, i)
    if not node.next[letter] then node.next[letter] = new_node() end
    node = node.next[letter]
  end
  node.uses = node.uses + 1
end
local function descend(node, prefix)
  for i = 1, #prefix do
    node = node.next[prefix:sub(i, i)]
    if not node then return nil end
  end
  return node
end
local function gather(node, word, found)
  if node.uses > 0 then found[#found + 1] = { word = word, uses = node.uses } end
  local letters = {}
  for letter in pairs(node.next) do letters[#letters + 1] = letter end
  table.sort(letters)
  for _, letter in ipairs(letters) do gather(node.next[letter], word .. letter, found) end
  return found
end
local function suggest(trie, prefix)
  local node, best = descend(trie, prefix), nil
  if not node then return nil end
  for _, entry in ipairs(gather(node, prefix, {})) do
    if not best or entry.uses > best.uses then best = entry end
  end
  return best
end
local trie, checksum, misses = new_node(), 0, 0
for _ = 1, 30000 do learn(trie, make_word(3 + roll(2))) end
for _ = 1, 6000 do
  local best = suggest(trie, make_word(3 + roll(2)))
  if best then checksum = (checksum * 31 + #best.word + best.uses) % 1000003 else misses = misses + 1 end
end
print(checksum .. " " .. misses)
