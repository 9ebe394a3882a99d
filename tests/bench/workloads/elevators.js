let seed = 41;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
const FLOORS = 20;
const CAPACITY = 8;
const waiting = Array.from({ length: FLOORS }, () => []);
const stats = { delivered: 0, waited: 0, longest: 0, journeys: 0, moves: 0 };
function newRider(tick) {
  const upper = 1 + roll(FLOORS - 1);
  const kind = roll(10);
  if (kind < 4) return { origin: 0, goal: upper, called: tick };
  if (kind < 8) return { origin: upper, goal: 0, called: tick };
  return { origin: upper, goal: (upper + 1 + roll(FLOORS - 1)) % FLOORS, called: tick };
}
class Car {
  constructor(level) {
    this.level = level;
    this.direction = 1;
    this.riders = [];
    this.doors = 0;
  }
  hasRoom() {
    return this.riders.length < CAPACITY;
  }
  isAhead(level) {
    return (level - this.level) * this.direction > 0;
  }
  unload(tick) {
    const leaving = this.riders.filter((rider) => rider.goal === this.level);
    if (leaving.length === 0) return;
    for (const rider of leaving) {
      stats.delivered++;
      stats.journeys += tick - rider.called;
    }
    this.riders = this.riders.filter((rider) => rider.goal !== this.level);
    this.doors = 2;
  }
  load(tick) {
    const left = [];
    for (const rider of waiting[this.level]) {
      if (this.hasRoom() && this.isAhead(rider.goal)) {
        this.riders.push(rider);
        this.doors = 2;
        const wait = tick - rider.called;
        stats.waited += wait;
        if (wait > stats.longest) stats.longest = wait;
      } else left.push(rider);
    }
    waiting[this.level] = left;
  }
  hasWorkAhead() {
    if (this.riders.some((rider) => this.isAhead(rider.goal))) return true;
    return waiting.some((queue, level) => this.isAhead(level) && queue.length > 0);
  }
  step(tick) {
    if (this.doors > 0) {
      this.doors--;
      return;
    }
    this.unload(tick);
    this.load(tick);
    if (this.doors > 0) return;
    if (this.hasWorkAhead()) {
      this.level += this.direction;
      stats.moves++;
    } else this.direction = -this.direction;
  }
}
const cars = Array.from({ length: 4 }, (_, i) => new Car(i * 5));
for (let tick = 0; tick < 300000; tick++) {
  const chance = tick % 1000 < 200 ? 65 : 20;
  if (roll(100) < chance) {
    const rider = newRider(tick);
    waiting[rider.origin].push(rider);
  }
  for (const car of cars) car.step(tick);
}
console.log(`${stats.delivered} ${stats.waited} ${stats.longest} ${stats.journeys} ${stats.moves}`);
