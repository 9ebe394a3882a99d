local function slice(items, first, last)
  local part = {}
  for i = first, last do part[i - first + 1] = items[i] end
  return part
end
local function merge_sort(items)
  if #items < 2 then return items end
  local half = math.floor(#items / 2)
  local left, right = merge_sort(slice(items, 1, half)), merge_sort(slice(items, half + 1, #items))
  local merged, i, j = {}, 1, 1
  while i <= #left or j <= #right do
    if j > #right or (i <= #left and left[i] <= right[j]) then
      merged[#merged + 1] = left[i]
      i = i + 1
    else
      merged[#merged + 1] = right[j]
      j = j + 1
    end
  end
  return merged
end
local numbers, state = {}, 42
for i = 1, 400000 do
  state = state * 16807 % 2147483647
  numbers[i] = state % 1000000
end
local sorted = slice(numbers, 1, #numbers)
table.sort(sorted)
print(merge_sort(numbers)[1001] + sorted[200001])
