let seed = 97;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
function fnv1a(packet) {
  let hash = 2166136261;
  for (const byte of packet) hash = Math.imul(hash ^ byte, 16777619);
  return hash >>> 0;
}
const djb2 = (packet) => packet.reduce((hash, byte) => (hash * 33 + byte) >>> 0, 5381);
class Filter {
  constructor(words, probes) {
    this.words = new Array(words).fill(0);
    this.probes = probes;
  }
  places(packet) {
    const first = fnv1a(packet);
    const stride = djb2(packet);
    const size = this.words.length * 32;
    const places = [];
    for (let i = 0; i < this.probes; i++) places.push((first + i * stride) % size);
    return places;
  }
  add(packet) {
    for (const place of this.places(packet)) this.words[place >> 5] |= 1 << (place & 31);
  }
  mayHave(packet) {
    return this.places(packet).every((place) => (this.words[place >> 5] >> (place & 31)) & 1);
  }
}
function makePacket() {
  const packet = [];
  for (let left = 8 + roll(24); left > 0; left--) packet.push(roll(256));
  return packet;
}
const known = new Filter(10007, 5);
let repeats = 0;
for (let i = 0; i < 40000; i++) {
  const packet = makePacket();
  if (known.mayHave(packet)) repeats++;
  else known.add(packet);
}
let falseAlarms = 0;
for (let i = 0; i < 40000; i++) if (known.mayHave(makePacket())) falseAlarms++;
console.log(`${repeats} ${falseAlarms}`);
