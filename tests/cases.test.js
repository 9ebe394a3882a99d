import { describe, expect, test } from "vitest";
import { compile } from "scruff";
import { CASE_GRANTS, linesOf, listCases, statusOf, withoutExcerpts } from "./support/cases.js";
import { folderWith, runCli, runScript } from "./support/run.js";

const UNLIMITED = { timeoutMs: Infinity, maxMemoryMb: Infinity };

// Limits change the code that the optimiser writes, so it runs with and without them.
const ENGINES = {
  optimiser: { flags: [], configure: (builder) => builder.withLimits(UNLIMITED) },
  "optimiser with limits": { configure: (builder) => builder.withLimits({ timeoutMs: 100_000 }) },
  interpreter: {
    flags: ["--interpreter"],
    configure: (builder) => builder.withLimits({ timeoutMs: 100_000 }).withInterpreter(),
  },
};

async function runEmbedded({ name, source }, configure) {
  let result;
  try {
    result = await runScript(compile(source, name), (builder) =>
      configure(builder.withFiles({}).withGrants(CASE_GRANTS)),
    );
  } catch (error) {
    result = { stdout: "", stderr: "", error };
  }
  return {
    stdout: result.stdout,
    stderr: result.stderr + (result.error?.report ?? ""),
    status: statusOf(result.error),
  };
}

describe.each(Object.entries(ENGINES))("%s", (_, { flags, configure }) => {
  test.for(listCases().filter(({ portable }) => portable || flags))("$name", async (item) => {
    const { stdout, stderr, status } = item.portable
      ? await runEmbedded(item, configure)
      : await runCli(["run", ...flags, item.path], { cwd: folderWith() });
    expect(item.lines.length + item.errors.length, "a case must expect something").toBeGreaterThan(0);
    expect(linesOf(stdout), stderr).toEqual(item.lines);
    expect(status, stderr).toBe(item.status);
    for (const text of item.errors) expect(withoutExcerpts(stderr)).toContain(text);
  });
});
