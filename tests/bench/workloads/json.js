const records = Array.from({ length: 2000 }, (_, i) => ({
  id: i,
  name: `user ${i}`,
  score: i + 0.5,
  tags: ["a", "b"],
  home: { floor: i % 9 },
}));
let total = 0;
for (let pass = 0; pass < 40; pass++) {
  for (const record of JSON.parse(JSON.stringify(records))) total += record.home.floor + record.name.length;
}
console.log(total);
