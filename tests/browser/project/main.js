// Built by Vite with no configuration, as a user's project would be.
import * as scruff from "scruff";

/** Runs a script, and gives what a test can take out of the page. `goesOn` says that the next run works. */
async function run({ source, name, files = {}, grants = {}, limits = {}, method = "build" }) {
  // What a test evaluates is exempt from the page's policy, up to the end of its task.
  await new Promise((resolve) => setTimeout(resolve));
  const result = { stdout: "", stderr: "", mayEvaluate: mayEvaluate() };
  const noteFailure = (error) => (result.error ??= { ...error, message: error.message });
  const builder = new scruff.RuntimeBuilder()
    .withOutput((text, stream) => (result[stream] += text))
    .withFiles(files)
    .withGrants(grants)
    .withLimits(limits);
  const runtime = await builder[method]();
  await runtime.run(source, { name }).catch(noteFailure);
  result.goesOn = await runtime.run("return true").catch((error) => error.report);
  await runtime.dispose().catch(noteFailure);
  return result;
}

function mayEvaluate() {
  try {
    return new Function("return true")();
  } catch {
    return false;
  }
}

Object.assign(globalThis, { scruff, run });
