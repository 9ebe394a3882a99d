let seed = 23;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const ALPHABET = "abcdefghijklmnopqrstuvwxyz ";
function makeText(count) {
  const vocabulary = [];
  for (let i = 0; i < 300; i++) {
    let word = "";
    for (let left = 2 + roll(7); left > 0; left--) word += ALPHABET[roll(26)];
    vocabulary.push(word);
  }
  let text = "";
  for (let i = 0; i < count; i++) text += vocabulary[roll(1 + roll(300))] + " ";
  return text;
}
function compress(text) {
  const table = new Map([...ALPHABET].map((c, i) => [c, i]));
  const codes = [];
  let phrase = "";
  for (const c of text) {
    const longer = phrase + c;
    if (table.has(longer)) phrase = longer;
    else {
      codes.push(table.get(phrase));
      if (table.size < 16384) table.set(longer, table.size);
      phrase = c;
    }
  }
  codes.push(table.get(phrase));
  return codes;
}
function expand(codes) {
  const table = [...ALPHABET];
  let previous = table[codes[0]];
  let text = previous;
  for (const code of codes.slice(1)) {
    const phrase = code < table.length ? table[code] : previous + previous[0];
    text += phrase;
    if (table.length < 16384) table.push(previous + phrase[0]);
    previous = phrase;
  }
  return text;
}
const text = makeText(100000);
const codes = compress(text);
const checksum = codes.reduce((total, code) => (total * 31 + code) % 1000003, 0);
console.log(`${text.length} ${codes.length} ${checksum} ${expand(codes) === text}`);
