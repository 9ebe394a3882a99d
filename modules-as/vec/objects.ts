import { cosineOf, dotProduct, multiply, normOf } from "./kernels";
import { topIndexes } from "./top";

/** The most floats that one AssemblyScript array holds. */
const MAX_FLOATS = (1 << 27) - 8;

export function lengthsDiffer<T>(a: i32, b: i32): Result<T> {
  return fail<T>(`the lengths differ: ${a} and ${b}`);
}

export function negativeCount<T>(k: i64): Result<T> {
  return fail<T>(`k must not be negative, got ${k}`);
}

class Neighbour {
  constructor(
    public index: i32,
    public score: f64,
  ) {}
}

/** It never changes, so its norm is worked out once. */
@object
export class Vector {
  readonly magnitude: f64;

  constructor(readonly values: Float64Array) {
    this.magnitude = normOf(values.dataStart, values.length);
  }

  /** The number of values. */
  len(): i32 {
    return this.values.length;
  }

  /** The Euclidean length. */
  norm(): f64 {
    return this.magnitude;
  }

  /** The dot product. */
  dot(other: Vector): Result<f64> {
    if (this.len() != other.len()) return lengthsDiffer<f64>(this.len(), other.len());
    return ok(dotProduct(this.values.dataStart, other.values.dataStart, this.len()));
  }

  /** The cosine similarity, from -1 to 1. */
  cosine(other: Vector): Result<f64> {
    const dot = this.dot(other);
    return dot.error ? dot : ok(cosineOf(dot.unwrap(), this.magnitude, other.magnitude));
  }

  /** The indexes of the k largest values, largest first. */
  top_k(k: i64): Result<i32[]> {
    return k < 0 ? negativeCount<i32[]>(k) : ok(topIndexes(this.values.dataStart, this.len(), k));
  }

  /** The values, copied out. */
  to_array(): Float64Array {
    return this.values;
  }

  display(): string {
    return `<Vector of ${this.len()}>`;
  }
}

@object
export class Matrix {
  /** The norm of each row, once `nearest` has needed them. */
  private norms: Float64Array | null = null;

  private constructor(
    private values: Float64Array,
    private height: i32,
    private width: i32,
  ) {}

  static of(rows: Float64Array[]): Result<Matrix> {
    const width = rows.length > 0 ? rows[0].length : 0;
    for (let i = 0; i < rows.length; i++) {
      if (rows[i].length != width)
        return fail<Matrix>(`row ${i} has ${rows[i].length} values, and row 0 has ${width}`);
    }
    const values = new Float64Array(rows.length * width);
    for (let i = 0; i < rows.length; i++) values.set(rows[i], i * width);
    return ok(new Matrix(values, rows.length, width));
  }

  /** The numbers of rows and of columns. */
  shape(): i32[] {
    return [this.height, this.width];
  }

  /** The matrix product. */
  matmul(other: Matrix): Result<Matrix> {
    if (this.width != other.height) return fail<Matrix>(`cannot multiply ${this.size()} by ${other.size()}`);
    if (<i64>this.height * other.width > MAX_FLOATS) return fail<Matrix>("the product is too large");
    const product = new Float64Array(this.height * other.width);
    multiply(
      this.values.dataStart,
      other.values.dataStart,
      product.dataStart,
      this.height,
      this.width,
      other.width,
    );
    return ok(new Matrix(product, this.height, other.width));
  }

  /** The dot product of each row with a vector. */
  apply(vector: Vector): Result<Vector> {
    if (this.width != vector.len()) return lengthsDiffer<Vector>(this.width, vector.len());
    return ok(new Vector(this.dots(vector)));
  }

  /** The k rows most like the query by cosine, best first, each as {"index", "score"}. */
  nearest(query: Vector, k: i64): Result<Neighbour[]> {
    if (this.width != query.len()) return lengthsDiffer<Neighbour[]>(this.width, query.len());
    if (k < 0) return negativeCount<Neighbour[]>(k);
    const scores = this.dots(query);
    const norms = this.rowNorms();
    for (let i = 0; i < scores.length; i++) scores[i] = cosineOf(scores[i], norms[i], query.magnitude);
    const best = topIndexes(scores.dataStart, scores.length, k);
    const neighbours = new Array<Neighbour>(best.length);
    for (let i = 0; i < best.length; i++) neighbours[i] = new Neighbour(best[i], scores[best[i]]);
    return ok(neighbours);
  }

  /** The rows, copied out. */
  to_array(): Float64Array[] {
    const rows = new Array<Float64Array>(this.height);
    for (let i = 0; i < rows.length; i++)
      rows[i] = this.values.subarray(i * this.width, (i + 1) * this.width);
    return rows;
  }

  display(): string {
    return `<Matrix ${this.size()}>`;
  }

  private size(): string {
    return `${this.height}x${this.width}`;
  }

  private rowStart(row: i32): usize {
    return this.values.dataStart + ((<usize>(row * this.width)) << 3);
  }

  private dots(vector: Vector): Float64Array {
    const dots = new Float64Array(this.height);
    for (let i = 0; i < dots.length; i++)
      dots[i] = dotProduct(this.rowStart(i), vector.values.dataStart, this.width);
    return dots;
  }

  private rowNorms(): Float64Array {
    if (this.norms) return this.norms!;
    const norms = new Float64Array(this.height);
    for (let i = 0; i < norms.length; i++) norms[i] = normOf(this.rowStart(i), this.width);
    this.norms = norms;
    return norms;
  }
}
