class V {
  constructor(x, y, z) {
    this.x = x;
    this.y = y;
    this.z = z;
  }
  add(o) {
    return new V(this.x + o.x, this.y + o.y, this.z + o.z);
  }
  sub(o) {
    return new V(this.x - o.x, this.y - o.y, this.z - o.z);
  }
  scaled(k) {
    return new V(this.x * k, this.y * k, this.z * k);
  }
  dot(o) {
    return this.x * o.x + this.y * o.y + this.z * o.z;
  }
}
function hits(balls, eye, ray) {
  let count = 0;
  for (const centre of balls) {
    const toward = centre.sub(eye),
      nearest = eye.add(ray.scaled(toward.dot(ray) / ray.dot(ray))),
      gap = nearest.sub(centre);
    if (gap.dot(gap) < 0.81) count++;
  }
  return count;
}
const balls = Array.from({ length: 8 }, (_, i) => new V(i - 4, (i % 3) - 1, 6 + i));
let total = 0;
for (let row = 0; row < 500; row++)
  for (let column = 0; column < 500; column++)
    total += hits(balls, new V(0, 0, 0), new V(column / 250 - 1, row / 250 - 1, 1));
console.log(total);
