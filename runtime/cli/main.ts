import { main } from "./commands.js";
import { reportFailure } from "./failure.js";
import { runThreadJob } from "./jobs.js";
import { THREAD_ARGUMENT } from "./thread.js";

const words = process.argv.slice(2);

process.on("uncaughtException", (thrown) => process.exit(reportFailure(thrown)));
// Output is written synchronously, so leaving at once loses none, and nothing left open can hold the process.
void (words[0] === THREAD_ARGUMENT ? runThreadJob() : main(words))
  .catch(reportFailure)
  .then((status) => process.exit(status));
