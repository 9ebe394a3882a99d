local function make(n, seed)
  local rows = {}
  for i = 0, n - 1 do
    local row = {}
    for j = 0, n - 1 do row[j + 1] = (i * seed + j) % 17 / 7.0 + 0.1 end
    rows[i + 1] = row
  end
  return rows
end
local function multiply(a, b, n)
  local c = make(n, 1)
  for i = 1, n do
    for j = 1, n do
      local total = 0.0
      for k = 1, n do total = total + a[i][k] * b[k][j] end
      c[i][j] = total
    end
  end
  return c
end
local product = multiply(make(300, 3), make(300, 5), 300)
print(math.floor(product[18][43] + product[300][1]))
