local function filled(n, step)
  local rows = {}
  for i = 1, n do
    local row = {}
    for j = 1, n do row[j] = ((i - 1) * step + j - 1) % 7 * 0.5 end
    rows[i] = row
  end
  return rows
end
local function product_sum(a, b, n)
  local c, total = filled(n, 0), 0.0
  for i = 1, n do
    for j = 1, n do
      local cell = 0.0
      for k = 1, n do cell = cell + a[i][k] * b[k][j] end
      c[i][j] = cell
      total = total + cell
    end
  end
  return total
end
print(string.format("%.14g", product_sum(filled(400, 3), filled(400, 5), 400)))
