let seed = 101;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const NAMES = ["ada", "grace", "alan", "edsger", "barbara", "donald", "margaret"];
const GOODS = ["lamp", "writing desk", "kettle", "pair of boots", "garden chair"];
const LETTER =
  "Dear <name|title>, thank you for order <order|padded> of <count> times the <item>. " +
  "We have sent each <item|upper> to house <house> in your street, and it should be with you in <days> days. " +
  "If <name|upper> is not at home, the driver will leave a card that bears the number <order>. ";
const FILTERS = {
  title: (text) => text[0].toUpperCase() + text.slice(1).toLowerCase(),
  upper: (text) => text.toUpperCase(),
  padded: (text) => text.padStart(8, "0"),
};
function fill(template, fields) {
  let output = "";
  let rest = template;
  for (;;) {
    const opening = rest.indexOf("<");
    if (opening < 0) return output + rest;
    const closing = rest.indexOf(">");
    const [field, ...filters] = rest.slice(opening + 1, closing).split("|");
    let text = String(fields[field]);
    for (const name of filters) text = FILTERS[name](text);
    output += rest.slice(0, opening) + text;
    rest = rest.slice(closing + 1);
  }
}
function justify(row, spare) {
  const gaps = row.length - 1;
  let line = row[0];
  for (let i = 0; i < gaps; i++) line += " ".repeat(1 + Math.floor((spare + i) / gaps)) + row[i + 1];
  return line;
}
function wrap(text, width) {
  const page = [];
  let row = [];
  let used = -1;
  for (const word of text.trim().split(/\s+/)) {
    if (used + 1 + word.length > width) {
      page.push(justify(row, width - used));
      row = [];
      used = -1;
    }
    row.push(word);
    used += 1 + word.length;
  }
  page.push(row.join(" "));
  return page;
}
let checksum = 0;
for (let order = 0; order < 6000; order++) {
  const customer = {
    name: NAMES[roll(7)],
    item: GOODS[roll(5)],
    order,
    count: 1 + roll(12),
    house: 1 + roll(300),
    days: 2 + roll(9),
  };
  for (const line of wrap(fill(LETTER, customer), 30 + roll(40)))
    checksum = (checksum * 31 + line.length + line.indexOf("  ")) % 1000003;
}
console.log(checksum);
