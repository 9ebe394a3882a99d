// Takes the place of the standard library's bindings to a JavaScript host, under the same names.
import { logLine } from "../scruff/func";
import { clock_time_get, fd_write, random_get } from "../scruff/wasi";

const STDOUT = 1;
const REAL_TIME = 0;
const MONOTONIC = 1;
const WORDS = memory.data(16, 8);

function milliseconds(clock: u32): f64 {
  clock_time_get(clock, 1000, WORDS);
  return <f64>load<u64>(WORDS) / 1e6;
}

function printLine(line: string): void {
  const bytes = String.UTF8.encode(line + "\n", false, String.UTF8.ErrorMode.REPLACE);
  store<usize>(WORDS, changetype<usize>(bytes));
  store<u32>(WORDS, bytes.byteLength, 4);
  fd_write(STDOUT, WORDS, 1, WORDS + 8);
}

export class console {
  static log(line: string): void {
    printLine(line);
  }

  static info(line: string): void {
    printLine(line);
  }

  static debug(line: string): void {
    logLine(line);
  }

  static warn(line: string): void {
    logLine(line);
  }

  static error(line: string): void {
    logLine(line);
  }

  static assert(condition: bool, message: string): void {
    if (!condition) logLine(`Assertion failed: ${message}`);
  }
}

export class Date {
  static now(): f64 {
    return milliseconds(REAL_TIME);
  }
}

export class performance {
  static now(): f64 {
    return milliseconds(MONOTONIC);
  }
}

export class crypto {
  static getRandomValues(array: Uint8Array): void {
    random_get(array.dataStart, array.length);
  }
}

/** The library imports this as `JSMath`. There is no JavaScript to call; `Math` itself is native. */
export class Math {}
