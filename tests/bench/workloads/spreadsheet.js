let seed = 19;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const COLUMNS = "ABCDEFGH";
const ROWS = 60;
const address = (column, row) => `${COLUMNS[column]}${row}`;
const position = (name) => [COLUMNS.indexOf(name[0]), Number(name.slice(1))];
function parse(text) {
  if (/^[0-9]+$/.test(text)) return { kind: "number", value: Number(text) };
  if (!text.startsWith("=")) return { kind: "text", text };
  if (text.startsWith("=SUM(")) {
    const [first, last] = text.slice(5, -1).split(":");
    return { kind: "sum", first: position(first), last: position(last) };
  }
  const [left, operator, right] = text.slice(1).split(" ");
  return { kind: "binary", operator, left, right };
}
const sheet = new Map();
const cache = new Map();
function valueOf(name) {
  if (!cache.has(name)) cache.set(name, compute(sheet.get(name)));
  return cache.get(name);
}
function compute(cell) {
  switch (cell.kind) {
    case "number":
      return { value: cell.value };
    case "text":
      return { error: "value" };
    case "binary": {
      const a = valueOf(cell.left);
      if (a.error) return a;
      const b = valueOf(cell.right);
      if (b.error) return b;
      if (cell.operator === "+") return { value: a.value + b.value };
      if (cell.operator === "*") return { value: (a.value * b.value) % 10000 };
      if (b.value === 0) return { error: "zero" };
      return { value: Math.floor(a.value / b.value) };
    }
    case "sum": {
      let total = 0;
      for (let column = cell.first[0]; column <= cell.last[0]; column++) {
        for (let row = cell.first[1]; row <= cell.last[1]; row++) {
          const result = valueOf(address(column, row));
          if (result.error) return result;
          total += result.value;
        }
      }
      return { value: total % 10000 };
    }
  }
}
const cellAbove = (row) => address(roll(8), 1 + roll(row - 1));
function randomEntry(row) {
  const kind = roll(100);
  if (kind === 0) return "n/a";
  if (row < 5 || kind < 45) return String(roll(200));
  if (kind < 85) return `=${cellAbove(row)} ${["+", "+", "*", "/"][roll(4)]} ${cellAbove(row)}`;
  const column = roll(6);
  const top = 1 + roll(row - 4);
  return `=SUM(${address(column, top)}:${address(column + roll(3), top + roll(4))})`;
}
for (let row = 1; row <= ROWS; row++) {
  for (let column = 0; column < 8; column++) sheet.set(address(column, row), parse(randomEntry(row)));
}
let checksum = 0;
const errors = { value: 0, zero: 0 };
for (let edit = 0; edit < 1200; edit++) {
  const row = 1 + roll(ROWS);
  const target = address(roll(8), row);
  sheet.set(target, parse(randomEntry(row)));
  cache.clear();
  for (const name of sheet.keys()) {
    const result = valueOf(name);
    if (result.error) errors[result.error]++;
    else checksum += result.value;
  }
}
console.log(`${checksum} ${errors.value} ${errors.zero}`);
