function simulate(count, steps) {
  const bodies = [];
  for (let i = 0; i < count; i++)
    bodies.push({ x: i * 1.3, y: (i % 3) * 2.1, vx: 0, vy: 0.1, mass: 1 + i / 10 });
  for (let step = 0; step < steps; step++) {
    for (let i = 0; i < count; i++) {
      for (let j = 0; j < count; j++) {
        const dx = bodies[j].x - bodies[i].x;
        const dy = bodies[j].y - bodies[i].y;
        const squared = dx * dx + dy * dy + 0.5;
        const pull = (bodies[j].mass * 0.001) / (squared * Math.sqrt(squared));
        bodies[i].vx += dx * pull;
        bodies[i].vy += dy * pull;
      }
    }
    for (let i = 0; i < count; i++) {
      bodies[i].x += bodies[i].vx * 0.001;
      bodies[i].y += bodies[i].vy * 0.001;
    }
  }
  return bodies[0].x;
}
console.log(Math.trunc(simulate(20, 10000) * 1000));
