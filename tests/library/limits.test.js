import { describe, expect, test } from "vitest";
import { RuntimeBuilder } from "scruff";
import { folderWith, runCli, runScript } from "../support/run.js";
import { ENDLESS_RESULTS, HUGE_RESULTS, LONG_WORK, SWELLING_INPUTS } from "./runaways.js";

const UNLIMITED = { timeoutMs: Infinity, fuel: Infinity, maxMemoryMb: Infinity, maxOutputBytes: Infinity };

async function stoppedBy(source, limits) {
  const guarded = `try {\n${source}\n} except e { print("caught") }`;
  const { error, stdout } = await runScript(guarded, (builder) =>
    builder.withGrants({ random: true }).withLimits({ ...UNLIMITED, ...limits }),
  );
  return error?.kind ?? stdout;
}

describe("the memory limit stops", () => {
  test.each(Object.entries({ ...HUGE_RESULTS, ...ENDLESS_RESULTS, ...SWELLING_INPUTS }))(
    "%s",
    async (_, source) => {
      expect(await stoppedBy(source, { maxMemoryMb: 4 })).toBe("MEMORY_LIMIT");
    },
  );
});

describe.each([
  ["time", { timeoutMs: 100 }, "TIME_LIMIT"],
  ["fuel", { fuel: 500_000 }, "FUEL_LIMIT"],
])("the %s limit stops", (_, limits, kind) => {
  test.each(Object.entries({ ...ENDLESS_RESULTS, ...LONG_WORK }))("%s", async (_, source) => {
    expect(await stoppedBy(source, limits)).toBe(kind);
  });
});

describe("with no limits, the process outlives", () => {
  test.each(Object.entries(HUGE_RESULTS))("%s", async (_, source) => {
    const { status, stderr } = await runCli(["run", "huge.ruff"], {
      cwd: folderWith({ "huge.ruff": source }),
    });
    expect(stderr).toContain("memory limit");
    expect(status).toBe(4);
  });
});

test("Markdown that only begins links is read in one pass", async () => {
  const source =
    'for start in ["[", "![", "[a](", "*a"] { print(len(render_markdown(repeat(start, 200000))) > 0) }';
  expect((await runScript(source)).stdout).toBe("true\n".repeat(4));
});

test("a long search gives the same results with and without limits", async () => {
  const source = `text := repeat("é😀 ann@x.org, ", 3000) + "end"
print(len(regex_find_all(text, "ann@\\\\w+")), len(regex_split(text, "org|😀")), regex_match(text, "\\\\bend$"))
print(substring(regex_replace(text, "(?P<user>\\\\w+)@(\\\\w+)", "$2:$user"), 0, 12))`;
  for (const limits of [UNLIMITED, { ...UNLIMITED, timeoutMs: 60_000 }]) {
    const { stdout } = await runScript(source, (builder) => builder.withLimits(limits));
    expect(stdout).toBe("3000 6001 true\né😀 x:ann.org\n");
  }
});

test("a set finds bytes at once, and pays for searching among values that it cannot tell apart", async () => {
  const runtime = await new RuntimeBuilder().withLimits({ fuel: 500_000 }).build();
  const distinct = (item) => runtime.run(`return len(unique(map(range(4000), func(i) { return ${item} })))`);
  expect(await distinct("bytes([i % 256, i / 256 % 10])")).toBe(2560);
  await expect(distinct("secret(to_string(i))")).rejects.toMatchObject({ kind: "FUEL_LIMIT" });
});
