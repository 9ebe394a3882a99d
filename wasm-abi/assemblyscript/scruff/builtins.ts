// Stand-ins for the three functions that AssemblyScript would import from a JavaScript host.
import { OBJECT, TOTAL_OVERHEAD } from "rt/common";
import { encodeText } from "./cell";
import { logLine } from "./func";
import { abort as stop } from "./imports";
import { random_get } from "./wasi";

const MAX_UNITS = 500;
const REPORT = memory.data(MAX_UNITS * 6 + 64);
const SEED = memory.data(8, 8);

function appendText(at: usize, text: usize): usize {
  const units = <i32>(changetype<OBJECT>(text - TOTAL_OVERHEAD).rtSize >> 1);
  return at + encodeText(text, min(units, MAX_UNITS), at);
}

function appendNumber(at: usize, value: u32): usize {
  if (value >= 10) at = appendNumber(at, value / 10);
  store<u8>(at, 48 + (value % 10));
  return at + 1;
}

/** Uses neither the heap nor the collector's stack, since the trouble may be that one of them is full. */
export function abort(
  message: string | null = null,
  file: string | null = null,
  line: u32 = 0,
  column: u32 = 0,
): void {
  const text = changetype<usize>(message);
  let at = appendText(REPORT, text ? text : changetype<usize>("assertion failed"));
  if (changetype<usize>(file)) {
    at = appendText(appendText(at, changetype<usize>(" at ")), changetype<usize>(file));
    at = appendNumber(appendText(at, changetype<usize>(":")), line);
    at = appendNumber(appendText(at, changetype<usize>(":")), column);
  }
  stop(REPORT, <u32>(at - REPORT));
  unreachable();
}

export function trace(
  message: string,
  count: i32 = 0,
  a: f64 = 0,
  b: f64 = 0,
  c: f64 = 0,
  d: f64 = 0,
  e: f64 = 0,
): void {
  logLine(count > 0 ? `${message} ${[a, b, c, d, e].slice(0, count).join(", ")}` : message);
}

export function seed(): f64 {
  random_get(SEED, 8);
  return <f64>load<u64>(SEED);
}
