import { cosineOf, dotProduct, normOf } from "./kernels";
import { lengthsDiffer, Matrix, negativeCount, Vector } from "./objects";
import { topIndexes } from "./top";

/** The dot product of two arrays. */
export function dot(a: View<f64>, b: View<f64>): Result<f64> {
  if (a.length != b.length) return lengthsDiffer<f64>(a.length, b.length);
  return ok(dotProduct(a.dataStart, b.dataStart, a.length));
}

/** The Euclidean length of an array. */
export function norm(values: View<f64>): f64 {
  return normOf(values.dataStart, values.length);
}

/** The cosine similarity of two arrays, from -1 to 1. */
export function cosine(a: View<f64>, b: View<f64>): Result<f64> {
  const product = dot(a, b);
  return product.error ? product : ok(cosineOf(product.unwrap(), norm(a), norm(b)));
}

/** The indexes of the k largest values, largest first. */
export function top_k(values: View<f64>, k: i64): Result<i32[]> {
  return k < 0 ? negativeCount<i32[]>(k) : ok(topIndexes(values.dataStart, values.length, k));
}

/** The product of two matrices, each an array of rows. */
export function matmul(a: Float64Array[], b: Float64Array[]): Result<Float64Array[]> {
  const left = matrix(a);
  const right = matrix(b);
  const product = left.error ? left : right.error ? right : left.unwrap().matmul(right.unwrap());
  return product.error ? new Result<Float64Array[]>(product.error) : ok(product.unwrap().to_array());
}

/** Copies an array into the module, where it can be used many times. */
export function vector(values: Float64Array): Vector {
  return new Vector(values);
}

/** Copies an array of rows into the module, where it can be used many times. */
export function matrix(rows: Float64Array[]): Result<Matrix> {
  return Matrix.of(rows);
}
