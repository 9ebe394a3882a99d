let seed = 127;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const SIDE = 200;
const REACH = 2;
const uniform = (low, high) => low + ((high - low) * roll(100000)) / 100000;
class Person {
  constructor(x, y, dx, dy) {
    this.x = x;
    this.y = y;
    this.dx = dx;
    this.dy = dy;
    this.become("well", 0);
  }
  become(health, days) {
    this.health = health;
    this.days = days;
  }
  walk() {
    if (this.x + this.dx < 0 || this.x + this.dx >= SIDE) this.dx = -this.dx;
    if (this.y + this.dy < 0 || this.y + this.dy >= SIDE) this.dy = -this.dy;
    this.x += this.dx;
    this.y += this.dy;
  }
  distance(other) {
    return Math.sqrt((this.x - other.x) ** 2 + (this.y - other.y) ** 2);
  }
  cell() {
    return Math.trunc(this.x / 5) * 100 + Math.trunc(this.y / 5);
  }
}
function carriersByCell(people) {
  const cells = new Map();
  for (const person of people) {
    if (person.health !== "ill") continue;
    const cell = person.cell();
    if (!cells.has(cell)) cells.set(cell, []);
    cells.get(cell).push({ x: person.x, y: person.y });
  }
  return cells;
}
function updateHealth(person, cells) {
  if (person.health === "well") {
    const exposed = cells.get(person.cell())?.some((other) => person.distance(other) < REACH);
    if (exposed && roll(100) < 40) person.become("ill", 10 + roll(10));
  } else if (person.days > 1) person.days--;
  else if (person.health === "ill") person.become("immune", 40);
  else person.become("well", 0);
}
const people = [];
for (let i = 0; i < 3000; i++) {
  const person = new Person(uniform(0, SIDE), uniform(0, SIDE), uniform(-1.5, 1.5), uniform(-1.5, 1.5));
  if (i < 30) person.become("ill", 15);
  people.push(person);
}
let outbreaks = 0;
for (let day = 0; day < 400; day++) {
  const cells = carriersByCell(people);
  outbreaks += cells.size;
  for (const person of people) {
    updateHealth(person, cells);
    person.walk();
  }
}
console.log(`${outbreaks} ${Math.trunc(people.reduce((total, person) => total + person.x, 0))}`);
