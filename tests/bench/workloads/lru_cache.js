let seed = 149;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
class Cache {
  constructor(capacity) {
    this.capacity = capacity;
    this.entries = new Map();
    this.ends = { key: "", value: 0, older: null, newer: null };
    this.ends.older = this.ends.newer = this.ends;
  }
  unlink({ older, newer }) {
    older.newer = newer;
    newer.older = older;
  }
  link(entry) {
    entry.older = this.ends.older;
    entry.newer = this.ends;
    entry.older.newer = this.ends.older = entry;
  }
  lookup(key) {
    const entry = this.entries.get(key);
    if (!entry) return null;
    this.unlink(entry);
    this.link(entry);
    return entry.value;
  }
  store(key, value) {
    if (this.entries.size >= this.capacity) {
      const oldest = this.ends.newer;
      this.unlink(oldest);
      this.entries.delete(oldest.key);
    }
    const entry = { key, value, older: null, newer: null };
    this.entries.set(key, entry);
    this.link(entry);
  }
}
const cache = new Cache(1000);
let hits = 0;
let checksum = 0;
for (let i = 0; i < 400000; i++) {
  const key = `/page/${roll(1 + roll(3000))}`;
  const value = cache.lookup(key);
  if (value === null) cache.store(key, i);
  else {
    hits++;
    checksum = (checksum * 31 + value) % 1000003;
  }
}
console.log(`${hits} ${checksum}`);
