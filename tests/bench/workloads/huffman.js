let seed = 19;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const LETTERS = " etaoinshrdlcumwfgypbvkjxqz";
function insertByWeight(nodes, node) {
  let at = 0;
  while (at < nodes.length && nodes[at].weight <= node.weight) at++;
  nodes.splice(at, 0, node);
}
function buildTree(message) {
  const counts = new Map();
  for (const c of message) counts.set(c, (counts.get(c) ?? 0) + 1);
  const nodes = [];
  for (const letter of [...counts.keys()].sort())
    insertByWeight(nodes, { weight: counts.get(letter), letter, left: null, right: null });
  while (nodes.length > 1) {
    const [left, right] = nodes.splice(0, 2);
    insertByWeight(nodes, { weight: left.weight + right.weight, letter: null, left, right });
  }
  return nodes[0];
}
function collectCodes(node, prefix, codes) {
  if (node.letter !== null) return codes.set(node.letter, prefix);
  collectCodes(node.left, prefix + "0", codes);
  return collectCodes(node.right, prefix + "1", codes);
}
function encode(message, codes) {
  let bits = "";
  for (const c of message) bits += codes.get(c);
  return bits;
}
function decode(bits, tree) {
  let message = "";
  let node = tree;
  for (const bit of bits) {
    node = bit === "0" ? node.left : node.right;
    if (node.letter !== null) {
      message += node.letter;
      node = tree;
    }
  }
  return message;
}
let totalBits = 0;
let intact = 0;
for (let i = 0; i < 90; i++) {
  let message = "";
  for (let j = 0; j < 4000; j++) message += LETTERS[roll(1 + roll(27))];
  const tree = buildTree(message);
  const bits = encode(message, collectCodes(tree, "", new Map()));
  totalBits += bits.length;
  if (decode(bits, tree) === message) intact++;
}
console.log(`${totalBits} ${intact}`);
