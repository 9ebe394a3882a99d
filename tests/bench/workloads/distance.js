const least = (a, b) => (a < b ? a : b);
function distance(s, t) {
  let above = Array.from({ length: t.length + 1 }, (_, i) => i);
  for (let i = 0; i < s.length; i++) {
    const row = [i + 1];
    for (let j = 0; j < t.length; j++)
      row.push(least(least(row[j], above[j + 1]) + 1, above[j] + (s[i] === t[j] ? 0 : 1)));
    above = row;
  }
  return above[t.length];
}
console.log(distance("kitten sat ".repeat(300), "sitting cat".repeat(300)));
