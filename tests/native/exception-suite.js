// Modules with handlers, in both forms of exception handling. The entries are like those of fault-suite.js.
import { arg, moduleOf, returnInt, SCRUFF_IMPORTS } from "./wat.js";

const NO_LIMITS = { timeoutMs: Infinity, fuel: Infinity, maxMemoryMb: Infinity };
const imports = `${SCRUFF_IMPORTS} (import "wasi_snapshot_preview1" "proc_exit" (func $exit (param i32)))`;
const extra = `(tag $oops (param i32))
  (func $spin (loop (br 0)))
  (func $down (call $down) (call $down))
  (func $throw (throw $oops (i32.const 7)))
  (func $work_then_throw (local $n i32)
    (loop (br_if 0 (i32.lt_u (local.tee $n (i32.add (local.get $n) (i32.const 1))) (i32.const 1000))))
    (throw $oops (i32.const 7)))`;

const FORMS = {
  try: {
    swallow: (code) => `(try (do ${code}) (catch_all))`,
    payload: (code) => `(try (result i32) (do ${code} (i32.const 0)) (catch $oops))`,
    passOn: (code) => `(try (do (try (do (loop ${code})) (delegate 0))) (catch_all (loop (rethrow 1))))`,
  },
  try_table: {
    swallow: (code) => `(block (try_table (catch_all 0) ${code}))`,
    payload: (code) => `(block (result i32) (try_table (catch $oops 0) ${code}) (i32.const 0))`,
    passOn: (code) =>
      `(block (block (result exnref) (loop (try_table (catch_all_ref 1) ${code})) (br 1)) (throw_ref))`,
  },
};

export const exceptionFaults = Object.entries(FORMS).flatMap(([form, { swallow, payload, passOn }]) => {
  const entry = (name, bad, limits, expect, script = "m.bad()") => ({
    name: `${form}: ${name}`,
    form,
    wasm: moduleOf({ functions: { bad }, imports, extra }),
    script: `import m\n${script}`,
    limits,
    expect: { output: [], ...expect },
  });
  /** The module tries again whatever it catches, so the run ends only if it catches nothing. */
  const stubborn = (name, code, limits, kind, message, script) =>
    entry(name, `(loop ${swallow(code)} (br 0))`, limits, { error: { kind, message } }, script);
  const callback = `(call $call ${arg(0)} (i32.const 0) (i32.const 0) (local.get $ret))`;
  const short = { timeoutMs: 150 };
  const unlimitedOrNot = Object.entries({ "with limits": {}, "without limits": NO_LIMITS });
  return [
    stubborn("the time limit", "(loop (br 0))", short, "TIME_LIMIT", "time limit"),
    stubborn("the time limit, in a call", "(call $spin)", short, "TIME_LIMIT", "time limit"),
    stubborn("throwing without end", "(call $throw)", short, "TIME_LIMIT", "time limit"),
    stubborn("the fuel limit", "(call $spin)", { fuel: 100_000 }, "FUEL_LIMIT", "fuel limit"),
    stubborn(
      "the memory limit",
      "(drop (memory.grow (i32.const 64)))",
      { maxMemoryMb: 16 },
      "MEMORY_LIMIT",
      "memory",
    ),
    stubborn(
      "the output limit",
      "(call $log (i32.const 0) (i32.const 9))",
      { ...NO_LIMITS, maxOutputBytes: 50 },
      "OUTPUT_LIMIT",
      "output",
    ),
    entry(
      "fuel that was burnt before a throw still counts",
      `(loop ${swallow("(call $work_then_throw)")}
        (loop (br_if 0 (i32.and (local.tee $i (i32.add (local.get $i) (i32.const 1))) (i32.const 1))))
        (br_if 0 (i32.lt_u (local.get $i) (i32.const 400))))`,
      { fuel: 100_000 },
      { error: { kind: "FUEL_LIMIT", message: "fuel limit" } },
    ),
    ...unlimitedOrNot.flatMap(([how, limits]) => [
      stubborn(
        `abort, ${how}`,
        "(call $abort (i32.const 0) (i32.const 0))",
        limits,
        "MODULE_FAULT",
        "m.bad: the module aborted",
      ),
      stubborn(
        `its own exit, ${how}`,
        "(call $exit (i32.const 3))",
        limits,
        "MODULE_FAULT",
        "exit with status 3",
      ),
      stubborn(`the script's exit, ${how}`, callback, limits, "EXIT", "", "m.bad(func() { exit(3) })"),
      stubborn(`a stack overflow, ${how}`, "(call $down)", limits, "MODULE_FAULT", "stack overflow"),
      entry(
        `its own exception is caught, ${how}`,
        returnInt(payload(passOn("(call $throw)"))),
        limits,
        { output: ["7"] },
        "print(m.bad())",
      ),
      entry(`an exception leaves it, ${how}`, passOn("(call $throw)"), limits, {
        error: {
          kind: "MODULE_FAULT",
          message: "m.bad: the module threw an exception that it did not catch",
        },
      }),
    ]),
  ];
});
