import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, openSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { CLI, folderWith, ROOT } from "../support/run.js";
import { printed, probeModule, scruff } from "./support.js";

const ECHO = { "a.ruff": "print(to_json(args()))" };
/** With this in it, a script runs on the thread with the large stack. */
const RECURSIVE = "func again() { again() }\n";
const THREADS = Object.entries({ "the main thread": "", "the large stack": RECURSIVE });

describe("arguments", () => {
  test.for([
    ["run a.ruff -- --interpreter x", ["--interpreter", "x"]],
    ["run a.ruff --interpreter x", ["x"]],
    ["run a.ruff x --interpreter -- y", ["x", "--interpreter", "--", "y"]],
    ["run a.ruff --theirs --interpreter", ["--theirs", "--interpreter"]],
    ["run a.ruff -- -- y", ["--", "y"]],
    ["run --jit --scheduler-timeout-ms 5 --allow-fs-read a.ruff -v", ["-v"]],
    ["a.ruff --help", ["--help"]],
    ["--fuel=1e6 a.ruff x", ["x"]],
    ["-e print(to_json(args())) x y", ["x", "y"]],
    ["- x", ["x"]],
  ])("scruff %s", async ([line, args]) => {
    const result = await scruff(line.split(" "), ECHO, { input: ECHO["a.ruff"] });
    expect(result).toEqual(printed(`${JSON.stringify(args)}\n`));
  });
});

describe("failures", () => {
  test.for([
    ["run", 2, "No script was given"],
    ["chekc a.ruff", 2, "Did you mean 'check'?"],
    ["run --untrustd a.ruff", 2, "Did you mean '--untrusted'?"],
    ["run --timeout 5 a.ruff", 2, "Did you mean '--timeout-ms'?"],
    ["--untrusted run a.ruff", 2, "Flags go after the command"],
    ["run --fuel lots a.ruff", 2, "--fuel takes a whole number"],
    ["run a.ruff --fuel", 2, "--fuel needs a value"],
    ["run --allow-clock=utc a.ruff", 2, "--allow-clock takes no value"],
    ["run --allow-fs-read= a.ruff", 2, "--allow-fs-read needs a value"],
    ["run --module-grant m:net-client a.ruff", 2, "cannot be granted 'net-client'"],
    ["run --module-sha256 m:abc a.ruff", 2, "64 hexadecimal digits"],
    ["run --module-grant lib/m.wasm:vm a.ruff", 2, "as it is imported: 'm'"],
    ["-e (", 3, "<eval>:1:2: syntax error"],
    ["-e 1/0", 4, "<eval>:1:2: error: Division by zero"],
    [
      "run a.rff",
      5,
      "Cannot read 'a.rff': No such file or directory (os error 2)\n  help: Did you mean 'a.ruff'?",
    ],
    ["run .", 5, "Is a directory"],
  ])("scruff %s", async ([line, status, message]) => {
    expect(await scruff(line.split(" "), ECHO)).toEqual({
      stdout: "",
      stderr: expect.stringContaining(message),
      status,
    });
  });

  test("a fault in Scruff shows its cause only on request", async () => {
    const files = { "break.cjs": "Math.sqrt = () => { throw new TypeError('inner detail'); };" };
    const run = (SCRUFF_DEBUG) =>
      scruff(["-e", "print(sqrt(2.0))"], files, {
        env: { NODE_OPTIONS: "--require ./break.cjs", SCRUFF_DEBUG },
      });
    expect(await run("")).toMatchObject({ status: 6, stderr: expect.not.stringContaining("inner detail") });
    expect(await run("1")).toMatchObject({ status: 6, stderr: expect.stringContaining("inner detail") });
  });

  test("--json-runtime-diagnostics", async () => {
    const { stdout, status } = await scruff(["run", "--json-runtime-diagnostics", "-e", "\n1/0"]);
    expect(JSON.parse(stdout)).toMatchObject({
      exit_code: 4,
      diagnostic: { code: "ARITHMETIC", line: 2, column: 2 },
    });
    expect(status).toBe(4);
  });
});

describe("help", () => {
  test.for(["", "run", "repl", "check", "test", "test-run", "module"])("scruff %s --help", async (name) => {
    const { stdout, status } = await scruff([name, "--help"].filter(Boolean));
    expect(stdout).toMatch(new RegExp(`^Usage: scruff \\[?${name}`));
    expect(status).toBe(0);
    const manual = readFileSync(join(ROOT, "docs/cli.md"), "utf8");
    for (const flag of stdout.match(/--[a-z][\w-]+/g)) expect(manual).toContain(flag);
  });

  test("--version", async () => {
    const { version } = JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8"));
    expect(await scruff(["--version"])).toEqual(printed(`scruff ${version}\n`));
  });
});

describe.each(THREADS)("on %s", (_, prelude) => {
  test("exit() loses no output", async () => {
    const { stdout, status } = await scruff(["-e", `${prelude}map(range(300000), print)\nexit(9)`]);
    expect(stdout.split("\n")).toHaveLength(300_001);
    expect(status).toBe(9);
  });

  test("a closed pipe ends the run quietly", async () => {
    const child = spawn(process.execPath, [CLI, "-e", `${prelude}map(range(1000000), print)\nexit(1)`], {
      timeout: 60_000,
    });
    child.stdout.once("data", () => child.stdout.destroy());
    const [stderr, [status]] = await Promise.all([child.stderr.toArray(), once(child, "exit")]);
    expect([stderr.join(""), status]).toEqual(["", 0]);
  });

  test.runIf(existsSync("/dev/full"))("output that cannot be written is an error", () => {
    const stdio = ["ignore", openSync("/dev/full", "w"), "pipe"];
    const { stderr, status } = spawnSync(process.execPath, [CLI, "-e", `${prelude}print(1)`], { stdio });
    expect([`${stderr}`, status]).toEqual([expect.stringContaining("No space left"), 4]);
  });

  test("the time limit ends a wait for input", async () => {
    const child = spawn(process.execPath, [CLI, "--timeout-ms=300", "-e", `${prelude}input()`], {
      timeout: 60_000,
    });
    expect(await once(child, "exit")).toEqual([4, null]);
  });

  test("an open socket does not hold the process", async () => {
    expect(await scruff(["-e", `${prelude}s := tcp_listen("127.0.0.1", 0)\nprint("end")`])).toEqual(
      printed("end\n"),
    );
  });
});

describe("the end of a session", () => {
  test.for([
    ["", 0],
    ["1/0", 4],
    ["exit(7)", 7],
  ])("objects are dropped after '%s'", async ([ending, status]) => {
    const result = await scruff(["-e", `import m\nt := m.open()\n${ending}`], { "m.wasm": probeModule() });
    expect(result.stdout + result.stderr).toContain("dropped");
    expect(result.status).toBe(status);
  });

  test("a drop that meets a limit fails the run", async () => {
    const files = { "m.wasm": probeModule("(loop (br 0))") };
    const result = await scruff(["--fuel=1000000", "-e", "import m\nt := m.open()\nexit(0)"], files);
    expect(result).toMatchObject({ status: 4, stderr: expect.stringContaining("fuel limit") });
  });
});

describe("recursion", () => {
  const locals = Array.from({ length: 80 }, (_, i) => `v${i}`);
  const step = (call) => `{ if n == 0 { return 0 }\n return 1 + ${call} }`;
  const SHAPES = {
    "many locals": `func f(n) { if n == 0 { return 0 }\n${locals.map((v) => `let ${v} = [n]`).join("\n")}
      return f(n - 1) + len([${locals}]) / 80 }`,
    mutual: `func f(n) ${step("g(n - 1)")}\nfunc g(n) ${step("f(n - 1)")}`,
    "a literal named like a builtin": `let sum = func(n) ${step("sum(n - 1)")}\nf := sum`,
    "a callback": `func f(n) ${step("map([n - 1], f)[0]")}`,
    "a pipe": `func f(n) ${step("(n - 1 |> f)")}`,
    "a method": `struct S { func go(self, n) ${step("self.go(n - 1)")} }\nfunc f(n) { return S {}.go(n) }`,
    "an operator": `struct S { func op_add(self, n) ${step("(self + (n - 1))")} }\nfunc f(n) { return S {} + n }`,
    "self-application": `func g(h, n) ${step("h(h, n - 1)")}\nfunc f(n) { return g(g, n) }`,
    "an import": "import deep",
  };
  const files = { "deep.ruff": `export func f(n) ${step("f(n - 1)")}` };
  const USE = "\nprint(f(5000))\ntry { f(1000000) } except e { print(e.message) }";
  const OUTPUT = "5000\nMaximum call stack depth exceeded\n";

  test.for(Object.keys(SHAPES))(
    "reaches 5,000 calls through %s, and its end can be caught",
    async (shape) => {
      expect(await scruff(["-e", SHAPES[shape] + USE], files)).toEqual(printed(OUTPUT));
    },
  );

  test.skipIf(process.platform === "win32")("does not depend on the process's own stack", () => {
    const args = [
      "-c",
      'ulimit -s 1024 && exec "$@"',
      "sh",
      process.execPath,
      CLI,
      "-e",
      SHAPES["many locals"] + USE,
    ];
    expect(spawnSync("sh", args, { encoding: "utf8", cwd: folderWith() })).toMatchObject(printed(OUTPUT));
  });

  test("--max-call-depth moves the limit both ways", async () => {
    const run = (limit, calls) =>
      scruff([`--max-call-depth=${limit}`, "-e", `import deep\nprint(f(${calls}))`], files);
    expect(await run(200_000, 150_000)).toEqual(printed("150000\n"));
    expect(await run(50, 60)).toMatchObject({
      status: 4,
      stderr: expect.stringContaining("call stack depth"),
    });
  });
});
