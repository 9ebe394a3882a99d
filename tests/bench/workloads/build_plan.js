let seed = 47;
function roll(below) {
  seed = (seed * 48271) % 2147483647;
  return seed % below;
}
function makeTasks(count) {
  const tasks = new Map();
  for (let i = 0; i < count; i++) {
    const needs = new Set();
    if (i > 0) for (let left = roll(5); left > 0; left--) needs.add(`task-${roll(i)}`);
    tasks.set(`task-${i}`, { minutes: 1 + roll(30), needs: [...needs] });
  }
  return tasks;
}
function inOrder(tasks) {
  const waiting = new Map();
  const unlocks = new Map();
  const ready = [];
  for (const name of [...tasks.keys()].sort()) {
    const { needs } = tasks.get(name);
    waiting.set(name, needs.length);
    if (needs.length === 0) ready.push(name);
    for (const need of needs) {
      if (!unlocks.has(need)) unlocks.set(need, []);
      unlocks.get(need).push(name);
    }
  }
  const order = [];
  while (ready.length > 0) {
    const name = ready.shift();
    order.push(name);
    for (const later of unlocks.get(name) ?? []) {
      const left = waiting.get(later) - 1;
      waiting.set(later, left);
      if (left === 0) ready.push(later);
    }
  }
  return order;
}
function assign({ freeAt, doneAt }, name, task) {
  let worker = 0;
  for (let i = 0; i < freeAt.length; i++) if (freeAt[i] < freeAt[worker]) worker = i;
  let start = freeAt[worker];
  for (const need of task.needs) start = Math.max(start, doneAt.get(need));
  freeAt[worker] = start + task.minutes;
  doneAt.set(name, start + task.minutes);
}
let total = 0;
for (let project = 0; project < 7; project++) {
  const tasks = makeTasks(4000);
  const plan = { freeAt: [0, 0, 0, 0, 0, 0, 0, 0], doneAt: new Map() };
  for (const name of inOrder(tasks)) assign(plan, name, tasks.get(name));
  for (const minute of plan.doneAt.values()) total += minute;
}
console.log(total);
