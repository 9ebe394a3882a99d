import { cannotLoad } from "../host/parts.js";
import { Lazy } from "../stdlib/lazy.js";
import { main } from "./commands.js";
import { reportFailure } from "./failure.js";
import { runThreadJob } from "./jobs.js";
import { THREAD_ARGUMENT } from "./thread-argument.js";

/** Node's `require`, from the launcher. */
declare const requireNow: (specifier: string) => unknown;

if (process.features.require_module) {
  Lazy.requireNow = (name) => {
    try {
      return requireNow(name);
    } catch (thrown) {
      if (thrown instanceof RangeError) throw thrown;
      return cannotLoad(name, "Install Scruff again")(thrown);
    }
  };
}

const words = process.argv.slice(2);

process.on("uncaughtException", (thrown) => process.exit(reportFailure(thrown)));
// Output is written synchronously, so leaving at once loses none, and nothing left open can hold the process.
void (words[0] === THREAD_ARGUMENT ? runThreadJob() : main(words))
  .catch(reportFailure)
  .then((status) => process.exit(status));
