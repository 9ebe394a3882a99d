local seed = 5
local function roll(below)
  seed = seed * 48271 % 2147483647
  return seed % below
end
local function deposit(accounts, name, amount)
  local account = accounts[name]
  if not account then return nil, "unknown" end
  account.balance = account.balance + amount
  table.insert(account.history, amount)
  return true
end
local function withdraw(accounts, name, amount)
  local account = accounts[name]
  if not account then return nil, "unknown" end
  if account.frozen then return nil, "frozen" end
  if account.balance < amount then return nil, "funds" end
  account.balance = account.balance - amount
  table.insert(account.history, -amount)
  return true
end
local function apply(accounts, request)
  if request.kind == "deposit" then return deposit(accounts, request.name, request.amount) end
  if request.kind == "withdraw" then return withdraw(accounts, request.name, request.amount) end
  if not accounts[request.payee] then return nil, "unknown" end
  local ok, why = withdraw(accounts, request.payer, request.amount)
  if not ok then return nil, why end
  return deposit(accounts, request.payee, request.amount)
end
local function someone() return "acct-" .. roll(510) end
local function next_request()
  local kind = roll(4)
  if kind == 0 then return { kind = "deposit", name = someone(), amount = roll(500) } end
  if kind == 1 then return { kind = "withdraw", name = someone(), amount = roll(600) } end
  return { kind = "transfer", payer = someone(), payee = someone(), amount = roll(300) }
end
local accounts, refused = {}, { unknown = 0, frozen = 0, funds = 0 }
for i = 0, 499 do accounts["acct-" .. i] = { balance = 1000, frozen = i % 50 == 7, history = {} } end
for _ = 1, 300000 do
  local ok, why = apply(accounts, next_request())
  if not ok then refused[why] = refused[why] + 1 end
end
local money, entries = 0, 0
for _, account in pairs(accounts) do
  money = money + account.balance
  entries = entries + #account.history
end
print(string.format("%d %d %d %d %d", money, entries, refused.unknown, refused.frozen, refused.funds))
