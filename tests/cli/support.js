import { argLen, arg, data, moduleOf, result, SPARE } from "../native/wat.js";
import { folderWith, runCli } from "../support/run.js";

/** Runs the command line in a new folder that holds the files. */
export function scruff(args, files, options) {
  return runCli(args, { cwd: folderWith(files), ...options });
}

export function printed(stdout) {
  return { stdout, stderr: "", status: 0 };
}

/** `spin` never returns, `peek` reads a global, and `open` gives an object whose drop runs the given code. */
export function probeModule(drop = `(call $log (i32.const ${SPARE}) (i32.const 7))`) {
  return moduleOf({
    functions: {
      spin: "(loop (br 0))",
      peek: `(call $global ${arg(0)} ${argLen(0)} (local.get $ret))`,
      open: result(11, 0, 8),
    },
    types: { Thing: { drop } },
    extra: data(SPARE, "dropped"),
  });
}
