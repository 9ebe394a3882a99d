let seed = 5;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const OK = { ok: true };
const refuse = (why) => ({ ok: false, why });
function deposit(accounts, name, amount) {
  const account = accounts.get(name);
  if (!account) return refuse("unknown");
  account.balance += amount;
  account.history.push(amount);
  return OK;
}
function withdraw(accounts, name, amount) {
  const account = accounts.get(name);
  if (!account) return refuse("unknown");
  if (account.frozen) return refuse("frozen");
  if (account.balance < amount) return refuse("funds");
  account.balance -= amount;
  account.history.push(-amount);
  return OK;
}
function apply(accounts, request) {
  switch (request.kind) {
    case "deposit":
      return deposit(accounts, request.name, request.amount);
    case "withdraw":
      return withdraw(accounts, request.name, request.amount);
    case "transfer": {
      if (!accounts.has(request.payee)) return refuse("unknown");
      const debited = withdraw(accounts, request.payer, request.amount);
      return debited.ok ? deposit(accounts, request.payee, request.amount) : debited;
    }
  }
}
const someone = () => `acct-${roll(510)}`;
function nextRequest() {
  const kind = roll(4);
  if (kind === 0) return { kind: "deposit", name: someone(), amount: roll(500) };
  if (kind === 1) return { kind: "withdraw", name: someone(), amount: roll(600) };
  return { kind: "transfer", payer: someone(), payee: someone(), amount: roll(300) };
}
const accounts = new Map();
for (let i = 0; i < 500; i++) accounts.set(`acct-${i}`, { balance: 1000, frozen: i % 50 === 7, history: [] });
const refused = { unknown: 0, frozen: 0, funds: 0 };
for (let i = 0; i < 300000; i++) {
  const result = apply(accounts, nextRequest());
  if (!result.ok) refused[result.why]++;
}
let money = 0;
let entries = 0;
for (const account of accounts.values()) {
  money += account.balance;
  entries += account.history.length;
}
console.log(`${money} ${entries} ${refused.unknown} ${refused.frozen} ${refused.funds}`);
