const filled = (n, step) =>
  Array.from({ length: n }, (_, i) => Array.from({ length: n }, (_, j) => ((i * step + j) % 7) * 0.5));
function productSum(a, b, n) {
  const c = filled(n, 0);
  let total = 0;
  for (let i = 0; i < n; i++)
    for (let j = 0; j < n; j++) {
      let cell = 0;
      for (let k = 0; k < n; k++) cell += a[i][k] * b[k][j];
      c[i][j] = cell;
      total += cell;
    }
  return total;
}
console.log(productSum(filled(400, 3), filled(400, 5), 400));
