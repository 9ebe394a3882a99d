let seed = 113;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const BASE = 10000;
function carried(limbs) {
  let carry = 0;
  for (let i = 0; i < limbs.length; i++) {
    const total = limbs[i] + carry;
    limbs[i] = total % BASE;
    carry = Math.floor(total / BASE);
  }
  while (limbs.length > 1 && limbs.at(-1) === 0) limbs.pop();
  return limbs;
}
class Big {
  constructor(limbs) {
    this.limbs = limbs;
  }
  limb(i) {
    return i < this.limbs.length ? this.limbs[i] : 0;
  }
  add(other) {
    const size = Math.max(this.limbs.length, other.limbs.length) + 1;
    const limbs = [];
    for (let i = 0; i < size; i++) limbs.push(this.limb(i) + other.limb(i));
    return new Big(carried(limbs));
  }
  times(other) {
    const limbs = new Array(this.limbs.length + other.limbs.length).fill(0);
    for (let i = 0; i < this.limbs.length; i++)
      for (let j = 0; j < other.limbs.length; j++) limbs[i + j] += this.limbs[i] * other.limbs[j];
    return new Big(carried(limbs));
  }
  toString() {
    const [top, ...others] = [...this.limbs].reverse();
    return top + others.map((limb) => String(limb).padStart(4, "0")).join("");
  }
}
const randomBig = (size) => new Big(Array.from({ length: size }, () => 1 + roll(BASE - 1)));
const x = randomBig(3);
let value = randomBig(1);
for (let i = 0; i < 900; i++) value = value.times(x).add(randomBig(2));
const digits = value.times(value).toString();
let digitSum = 0;
for (const digit of digits) digitSum += Number(digit);
console.log(`${digits.length} ${digitSum} ${digits.slice(0, 12)}`);
