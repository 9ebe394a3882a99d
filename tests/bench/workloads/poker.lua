local seed = 83
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local SHAPES = { ["14"] = "four", ["23"] = "full house", ["113"] = "three", ["122"] = "two pairs", ["1112"] = "pair" }
local function new_deck()
  local deck = {}
  for _, suit in ipairs({ "clubs", "diamonds", "hearts", "spades" }) do
    for rank = 2, 14 do deck[#deck + 1] = { rank = rank, suit = suit } end
  end
  return deck
end
local function shuffle(cards)
  for i = 2, #cards do
    local j = 1 + roll(i)
    cards[i], cards[j] = cards[j], cards[i]
  end
  return cards
end
local function classify(cards)
  local ranks, counts, shape = {}, {}, {}
  for i, card in ipairs(cards) do ranks[i] = card.rank end
  table.sort(ranks)
  for _, rank in ipairs(ranks) do counts[rank] = (counts[rank] or 0) + 1 end
  for _, count in pairs(counts) do shape[#shape + 1] = count end
  table.sort(shape)
  local kind = SHAPES[table.concat(shape)]
  if kind then return kind end
  local flush = true
  for _, card in ipairs(cards) do flush = flush and card.suit == cards[1].suit end
  local straight = ranks[5] - ranks[1] == 4 or (ranks[4] == 5 and ranks[5] == 14)
  if flush and straight then return "straight flush" end
  if flush then return "flush" end
  return straight and "straight" or "high card"
end
local seen, kinds, counts = {}, {}, {}
for _ = 1, 5000 do
  local cards = shuffle(new_deck())
  for top = 0, #cards - 5, 5 do
    local hand = {}
    for i = 1, 5 do hand[i] = cards[top + i] end
    local kind = classify(hand)
    seen[kind] = (seen[kind] or 0) + 1
  end
end
for kind in pairs(seen) do kinds[#kinds + 1] = kind end
table.sort(kinds)
for i, kind in ipairs(kinds) do counts[i] = seen[kind] end
print(table.concat(counts, " "))
