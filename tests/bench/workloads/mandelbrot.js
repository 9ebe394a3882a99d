function escapes(cr, ci) {
  let zr = 0,
    zi = 0;
  for (let step = 0; step < 100; step++) {
    const next = zr * zr - zi * zi + cr;
    zi = 2 * zr * zi + ci;
    zr = next;
    if (zr * zr + zi * zi > 4) return true;
  }
  return false;
}
function countInside(size) {
  let inside = 0;
  for (let y = 0; y < size; y++)
    for (let x = 0; x < size; x++) if (!escapes((2 * x) / size - 1.5, (2 * y) / size - 1)) inside++;
  return inside;
}
console.log(countInside(600));
