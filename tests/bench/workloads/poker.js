let seed = 83;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
function newDeck() {
  const deck = [];
  for (const suit of ["clubs", "diamonds", "hearts", "spades"])
    for (let rank = 2; rank < 15; rank++) deck.push({ rank, suit });
  return deck;
}
function shuffle(cards) {
  for (let i = 1; i < cards.length; i++) {
    const j = roll(i + 1);
    [cards[i], cards[j]] = [cards[j], cards[i]];
  }
  return cards;
}
function classify(cards) {
  const ranks = cards.map((card) => card.rank).sort((a, b) => a - b);
  const counts = new Map();
  for (const rank of ranks) counts.set(rank, (counts.get(rank) ?? 0) + 1);
  switch ([...counts.values()].sort((a, b) => a - b).join("")) {
    case "14":
      return "four";
    case "23":
      return "full house";
    case "113":
      return "three";
    case "122":
      return "two pairs";
    case "1112":
      return "pair";
  }
  const flush = cards.every((card) => card.suit === cards[0].suit);
  const straight = ranks[4] - ranks[0] === 4 || (ranks[3] === 5 && ranks[4] === 14);
  if (flush && straight) return "straight flush";
  if (flush) return "flush";
  return straight ? "straight" : "high card";
}
const seen = new Map();
for (let game = 0; game < 5000; game++) {
  const cards = shuffle(newDeck());
  while (cards.length >= 5) {
    const kind = classify(cards.splice(0, 5));
    seen.set(kind, (seen.get(kind) ?? 0) + 1);
  }
}
const kinds = [...seen.keys()].sort();
console.log(kinds.map((kind) => seen.get(kind)).join(" "));
