// A module's own calls, from the engine's stack trace. It may be read with the stack nearly full, where V8 ends the
// process if it must compile a regex, so there is none here.
import type { Executable } from "../binary/executable.js";
import { rustName } from "./rust-names.js";

/** What a binary says of its code. */
export interface Symbols {
  readonly names: { get(functionIndex: number): string | undefined };
  /** For offsets in the code section, `file:line:column` where that is known. */
  placesOf(offsets: readonly number[]): (string | undefined)[];
}

const DEEP_STACK = 100;
const MAX_NAME_LENGTH = 200;
/** Every engine writes a frame as `wasm-function[12]`, and all but Safari's add `:0x3f`. */
const FRAME_MARK = "wasm-function[";

/** Not by assignment, which throws where the application has frozen `Error`. */
function withSetting<Result>(name: string, value: unknown, work: () => Result): Result {
  const before: unknown = Reflect.get(Error, name);
  Reflect.set(Error, name, value);
  try {
    return work();
  } finally {
    Reflect.set(Error, name, before);
  }
}

/** V8 keeps only ten frames of an error, unless it is told otherwise beforehand. */
export function withDeepStacks<Result>(work: () => Result): Result {
  return withSetting("stackTraceLimit", DEEP_STACK, work);
}

/** The innermost run of WebAssembly frames, and whether the trace ends before the run does. */
function readFrames(witness: Error): [frames: { index: number; offset: number }[], isCut: boolean] {
  // A tool that applies source maps would drop the functions' numbers.
  const trace = withSetting("prepareStackTrace", undefined, () => witness.stack ?? "");
  const frames = [];
  for (const line of trace.trimEnd().split("\n")) {
    const mark = line.indexOf(FRAME_MARK);
    if (mark < 0 && frames.length > 0) return [frames, false];
    if (mark < 0) continue;
    const [index, offset] = line.slice(mark + FRAME_MARK.length).split("]:");
    frames.push({ index: parseInt(index), offset: parseInt(offset) });
  }
  return [frames, frames.length > 0];
}

/** A module's text is a stranger's, and must not drive the terminal. */
function printable(text: string): string {
  const shown = Array.from(text.slice(0, MAX_NAME_LENGTH), (one) =>
    one < " " || (one >= "\x7f" && one <= "\x9f") ? " " : one,
  );
  return shown.join("") + (text.length > MAX_NAME_LENGTH ? "..." : "");
}

/** What runs after the author's code has given up: a Rust panic takes eight calls to reach the host. */
const PANIC_MACHINERY = [
  ...["scruff::", "~lib/scruff/builtins/abort", "rust_begin_unwind", "rust_panic", "__rust_", "__rustc::"],
  ...["std::panicking", "core::panicking", "std::sys::backtrace", "std::sys_common::backtrace"],
  ...["core::ops::function", "<alloc::boxed::Box"],
];

/** What an SDK puts between the host and the author's function. In C++ that is a dozen calls with very long names. */
function isGlue({ name, place }: { name: string; place: string }): boolean {
  return (
    ["scruff_", "scruff::", "~scruff/"].some((start) => name.startsWith(start)) ||
    ["sdk/", "/usr/include/"].some((start) => place.startsWith(start))
  );
}

/** The calls in progress when `witness` was made, innermost first, as `at name (place)`. */
export function moduleStack(
  witness: Error,
  executable: Executable,
  symbols: Symbols,
  label: string,
): string[] {
  const [frames, isCut] = readFrames(witness);
  const places = symbols.placesOf(frames.map(({ offset }) => executable.originOf(offset)));
  const named = frames.map(({ index }, i) => ({
    name: rustName(symbols.names.get(index)?.slice(0, 10 * MAX_NAME_LENGTH) ?? `<function ${index}>`),
    place: places[i] ?? label,
  }));
  while (!isCut && named.length > 1 && isGlue(named[named.length - 1])) named.pop();
  const first = named.findIndex(({ name }) => !PANIC_MACHINERY.some((start) => name.startsWith(start)));
  const calls = named
    .slice(Math.max(first, 0))
    .map(({ name, place }) => `at ${printable(name)} (${printable(place)})`);
  const lines: string[] = [];
  for (let i = 0, end = 0; i < calls.length; i = end) {
    while (calls[end] === calls[i]) end++;
    lines.push(...(end - i > 2 ? [calls[i], `... ${end - i - 1} more of the same`] : calls.slice(i, end)));
  }
  return isCut ? [...lines, "... the module's outer calls"] : lines;
}
