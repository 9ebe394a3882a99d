#!/usr/bin/env node
import { reportFailure } from "./failure.js";
import { parseInvocation } from "./flags.js";
import { runCommand } from "./run.js";
const words = process.argv.slice(2);
try {
  process.exit(
    await runCommand.run(parseInvocation(runCommand, words[0] === "run" ? words.slice(1) : words)),
  );
} catch (thrown) {
  process.exit(reportFailure(thrown));
}
