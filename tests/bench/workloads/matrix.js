function make(n, seed) {
  const rows = [];
  for (let i = 0; i < n; i++) {
    const row = [];
    for (let j = 0; j < n; j++) row.push(((i * seed + j) % 17) / 7 + 0.1);
    rows.push(row);
  }
  return rows;
}
function multiply(a, b, n) {
  const c = make(n, 1);
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      let total = 0;
      for (let k = 0; k < n; k++) total += a[i][k] * b[k][j];
      c[i][j] = total;
    }
  }
  return c;
}
const product = multiply(make(300, 3), make(300, 5), 300);
console.log(Math.trunc(product[17][42] + product[299][0]));
