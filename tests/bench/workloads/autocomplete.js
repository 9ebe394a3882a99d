let seed = 139;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const SYLLABLES = ["ka", "to", "mi", "ren", "sol", "a", "the", "qu", "in", "or", "pre", "ly", "st", "e"];
function makeWord(syllables) {
  let word = "";
  for (let i = 0; i < syllables; i++) word += SYLLABLES[roll(SYLLABLES.length)];
  return word;
}
const newNode = () => ({ uses: 0, next: new Map() });
function learn(node, word) {
  for (const letter of word) {
    if (!node.next.has(letter)) node.next.set(letter, newNode());
    node = node.next.get(letter);
  }
  node.uses++;
}
function descend(node, prefix) {
  for (const letter of prefix) {
    node = node.next.get(letter);
    if (!node) return null;
  }
  return node;
}
function gather(node, word, found) {
  if (node.uses > 0) found.push({ word, uses: node.uses });
  for (const letter of [...node.next.keys()].sort()) gather(node.next.get(letter), word + letter, found);
  return found;
}
function suggest(trie, prefix) {
  const node = descend(trie, prefix);
  return node && gather(node, prefix, []).reduce((best, entry) => (entry.uses > best.uses ? entry : best));
}
const trie = newNode();
for (let i = 0; i < 30000; i++) learn(trie, makeWord(3 + roll(2)));
let checksum = 0;
let misses = 0;
for (let i = 0; i < 6000; i++) {
  const best = suggest(trie, makeWord(3 + roll(2)));
  if (best) checksum = (checksum * 31 + best.word.length + best.uses) % 1000003;
  else misses++;
}
console.log(`${checksum} ${misses}`);
