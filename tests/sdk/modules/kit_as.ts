// Every feature of the AssemblyScript SDK. kit_c.c and kit_cpp.cpp offer the same where their SDKs can.
let starts = 0;
let drops = 0;
let kept: Func | null = null;
starts++;

export const version = "1.2";
export const primes: i32[] = [2, 3, 5];

export function scruff_init(): i32 {
  starts += 10;
  return 0;
}

export function start_count(): i32 {
  return starts;
}

/**
 * Adds two
 * floats.
 *
 * This paragraph is not part of the doc line.
 */
export function add(a: f64, b: f64): f64 {
  return a + b;
}

export function narrow(byte: u8): u8 {
  return byte;
}

export function greet(name: string, greeting: string = "Hello", mark: string | null = null): string {
  return `${greeting}, ${name}${mark ? mark : ""}`;
}

export function sum(first: f64, ...rest: f64[]): f64 {
  for (let i = 0; i < rest.length; i++) first += rest[i];
  return first;
}

export function size(value: Value): i32 {
  return value.tag == Tag.STRING ? value.to<string>().length : value.length;
}

export function check(n: i64): Result<void> {
  return n < 0 ? fail<void>("negative", 7) : done();
}

export function find(words: string[], prefix: string): Result<string | null> {
  for (let i = 0; i < words.length; i++) if (words[i].startsWith(prefix)) return ok<string | null>(words[i]);
  return ok<string | null>(null);
}

export function transpose(rows: f64[][]): f64[][] {
  const columns = new Array<f64[]>(rows[0].length);
  for (let c = 0; c < columns.length; c++) {
    columns[c] = new Array<f64>(rows.length);
    for (let r = 0; r < rows.length; r++) columns[c][r] = rows[r][c];
  }
  return columns;
}

export function doubled(counts: Map<string, i32>): Map<string, i32> {
  const keys = counts.keys();
  for (let i = 0; i < keys.length; i++) counts.set(keys[i], counts.get(keys[i]) * 2);
  return counts;
}

export function reversed(data: Uint8Array): Uint8Array {
  return data.reverse();
}

export function total(values: View<f64>): f64 {
  let total = 0.0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

export function typed(a: Int32Array, b: Float32Array, c: StaticArray<bool>, d: ArrayBuffer): Value[] {
  return [Value.from(a), Value.from(b), Value.from(c), Value.from(d)];
}

class Point {
  x: f64;
  y: f64 = 5;
  next: Point | null = null;
}

export function mirror(point: Point): Point {
  return { x: point.y, y: point.x, next: point.next };
}

export function shapes(): Value[] {
  const point: Point = { x: 1.5, y: 2, next: null };
  return [
    Value.variant("Some", [Value.from(1)]),
    Value.variant("None"),
    Value.struct("Point", point),
    Value.null(),
  ];
}

export function map_floats(values: f64[], f: Func): f64[] {
  for (let i = 0; i < values.length; i++) values[i] = f.call(values[i]).to<f64>();
  return values;
}

/** The arguments must still be whole after the callback, whatever it made the module do. */
export function around(before: string, f: Func, after: string): string {
  const middle = f.call(before, 1).to<string>();
  return before + middle + after;
}

export function rescue(f: Func): string {
  const answer = f.attempt();
  return answer.isError ? "rescued " + answer.name : "fine";
}

export function keep(f: Func): void {
  if (kept) kept!.release();
  kept = f.retain();
}

export function call_kept(): i64 {
  return kept!.call().to<i64>();
}

export function setting(vm: Vm, name: string): Value {
  return vm.global(name);
}

/** Takes this many megabytes, and collects. */
export function churn(megabytes: i32): i32 {
  const blocks = new Array<ArrayBuffer>();
  for (let i = 0; i < megabytes * 16; i++)
    blocks.push(Uint8Array.wrap(new ArrayBuffer(65536)).fill(0xdd).buffer);
  __collect();
  return blocks.length / 16;
}

export function pages(): i32 {
  return memory.size();
}

export function crash(): void {
  throw new Error("gave up");
}

export function drop_count(): i32 {
  return drops;
}

/** Counts up. */
@object
export class Counter {
  constructor(
    private label: string,
    private count: i64 = 0,
  ) {}

  get value(): i64 {
    return this.count;
  }

  bump(...steps: i64[]): Counter {
    for (let i = 0; i < steps.length; i++) this.count += steps[i];
    return this;
  }

  during(f: Func): string {
    f.call();
    return this.label;
  }

  display(): string {
    return `<${this.label} at ${this.count}>`;
  }

  drop(): void {
    drops++;
  }
}

@object
export class Gauge {
  value(): i64 {
    return -1;
  }
}
