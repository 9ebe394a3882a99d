// SIMD loops over raw addresses of f64 values. The callers check the sizes.

function addProduct(sum: v128, a: v128, b: v128): v128 {
  return f64x2.add(sum, f64x2.mul(a, b));
}

function addLanes(pair: v128): f64 {
  return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
}

export function dotProduct(a: usize, b: usize, length: i32): f64 {
  const end = a + ((<usize>length) << 3);
  // Four sums, so that no addition waits for the one before it.
  let s0 = f64x2.splat(0);
  let s1 = s0;
  let s2 = s0;
  let s3 = s0;
  for (; a + 64 <= end; a += 64, b += 64) {
    s0 = addProduct(s0, v128.load(a), v128.load(b));
    s1 = addProduct(s1, v128.load(a, 16), v128.load(b, 16));
    s2 = addProduct(s2, v128.load(a, 32), v128.load(b, 32));
    s3 = addProduct(s3, v128.load(a, 48), v128.load(b, 48));
  }
  let sum = addLanes(f64x2.add(f64x2.add(s0, s1), f64x2.add(s2, s3)));
  for (; a < end; a += 8, b += 8) sum += load<f64>(a) * load<f64>(b);
  return sum;
}

export function normOf(values: usize, length: i32): f64 {
  return Math.sqrt(dotProduct(values, values, length));
}

/** A vector of zeros has no direction, and is given a similarity of 0 to any other. */
export function cosineOf(dot: f64, normA: f64, normB: f64): f64 {
  return normA == 0 || normB == 0 ? 0 : max<f64>(-1, min<f64>(1, dot / normA / normB));
}

/** Two rows by eight columns of the product, summed in registers. Strides are in bytes. */
function multiplyTile(a: usize, aStride: usize, b: usize, out: usize, stride: usize): void {
  let t0 = f64x2.splat(0);
  let t1 = t0;
  let t2 = t0;
  let t3 = t0;
  let u0 = t0;
  let u1 = t0;
  let u2 = t0;
  let u3 = t0;
  for (const end = a + aStride; a < end; a += 8, b += stride) {
    const top = v128.load64_splat(a);
    const under = v128.load64_splat(a + aStride);
    t0 = addProduct(t0, top, v128.load(b));
    u0 = addProduct(u0, under, v128.load(b));
    t1 = addProduct(t1, top, v128.load(b, 16));
    u1 = addProduct(u1, under, v128.load(b, 16));
    t2 = addProduct(t2, top, v128.load(b, 32));
    u2 = addProduct(u2, under, v128.load(b, 32));
    t3 = addProduct(t3, top, v128.load(b, 48));
    u3 = addProduct(u3, under, v128.load(b, 48));
  }
  storeEight(out, t0, t1, t2, t3);
  storeEight(out + stride, u0, u1, u2, u3);
}

function storeEight(out: usize, v0: v128, v1: v128, v2: v128, v3: v128): void {
  v128.store(out, v0);
  v128.store(out, v1, 16);
  v128.store(out, v2, 32);
  v128.store(out, v3, 48);
}

function multiplyCell(a: usize, aStride: usize, b: usize, stride: usize): f64 {
  let sum = 0.0;
  for (const end = a + aStride; a < end; a += 8, b += stride) sum += load<f64>(a) * load<f64>(b);
  return sum;
}

/** `out` (rows by columns) becomes `a` (rows by inner) times `b` (inner by columns). */
export function multiply(a: usize, b: usize, out: usize, rows: usize, inner: usize, columns: usize): void {
  const aStride = inner << 3;
  const stride = columns << 3;
  const tiledRows = rows & ~1;
  const tiledBytes = stride & ~63;
  for (let at: usize = 0; at < tiledBytes; at += 64) {
    for (let row: usize = 0; row < tiledRows; row += 2) {
      multiplyTile(a + row * aStride, aStride, b + at, out + row * stride + at, stride);
    }
  }
  for (let row: usize = 0; row < rows; row++) {
    for (let at = row < tiledRows ? tiledBytes : 0; at < stride; at += 8) {
      store<f64>(out + row * stride + at, multiplyCell(a + row * aStride, aStride, b + at, stride));
    }
  }
}
