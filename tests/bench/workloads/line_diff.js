let seed = 31;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const newLine = () => `let v${roll(40)} = f(${roll(25)})`;
function revise(before) {
  const after = [...before];
  for (let i = 0; i < 40; i++) {
    after.splice(roll(after.length), 1);
    after.splice(roll(after.length), 0, newLine());
  }
  return after;
}
function commonLengths(a, b) {
  const table = Array.from({ length: a.length + 1 }, () => new Array(b.length + 1).fill(0));
  for (let i = 1; i <= a.length; i++)
    for (let j = 1; j <= b.length; j++)
      table[i][j] =
        a[i - 1] === b[j - 1] ? table[i - 1][j - 1] + 1 : Math.max(table[i - 1][j], table[i][j - 1]);
  return table;
}
function diff(a, b) {
  const table = commonLengths(a, b);
  const edits = [];
  let i = a.length;
  let j = b.length;
  while (i > 0 || j > 0) {
    if (i > 0 && j > 0 && a[i - 1] === b[j - 1]) {
      edits.push({ kind: "keep", at: --i });
      j--;
    } else if (j > 0 && (i === 0 || table[i][j - 1] >= table[i - 1][j]))
      edits.push({ kind: "add", line: b[--j] });
    else edits.push({ kind: "drop", at: --i });
  }
  return edits.reverse();
}
let file = Array.from({ length: 400 }, newLine);
let dropped = 0;
let matched = 0;
for (let revision = 0; revision < 24; revision++) {
  const wanted = revise(file);
  const patched = [];
  for (const edit of diff(file, wanted)) {
    if (edit.kind === "keep") patched.push(file[edit.at]);
    else if (edit.kind === "add") patched.push(edit.line);
    else dropped += edit.at;
  }
  if (patched.length === wanted.length && patched.every((line, i) => line === wanted[i])) matched++;
  file = patched;
}
console.log(`${dropped} ${matched}`);
