let longest = 0;
for (let start = 1; start < 100000; start++) {
  let n = start;
  let steps = 0;
  while (n !== 1) {
    n = n % 2 === 0 ? n / 2 : 3 * n + 1;
    steps++;
  }
  if (steps > longest) longest = steps;
}
let area = 0;
for (let i = 0; i < 20000000; i++) {
  const x = (i + 0.5) / 20000000;
  area += 4 / (1 + x * x);
}
console.log(longest + Math.trunc(area));
