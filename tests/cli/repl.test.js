import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { stripVTControlCharacters } from "node:util";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { CLI, folderWith } from "../support/run.js";
import { printed, probeModule, scruff } from "./support.js";

describe("from a pipe", () => {
  const piped = (input, args = []) => scruff(args, { "lib.ruff": "export answer := 42" }, { input });

  test("shows values, keeps names and lets them be declared again", async () => {
    const input =
      'let x = 1\nx + 1\nlet x = "a"\nx\n2.0\nprint(x)\nimport lib\nanswer\nimport hash\nhash.crc32("")';
    expect(await piped(input)).toEqual(printed('2\n"a"\n2.0\na\n42\n0\n'));
  });

  test("joins the lines of one entry", async () => {
    const input =
      "func f(n) {\n\n  return [n,\n n]\n}\nif false {\n}\nelse { print(f(1)) }\n/* a\nb */ 1 +\n2\n";
    expect(await piped(input)).toEqual(printed("[1, 1]\n3\n"));
  });

  test("survives errors and limits", async () => {
    const { stdout, stderr, status } = await piped("x := 5\n1/0\n)\nloop { }\n:nope\n:vars\nx +", [
      "--fuel=10000",
    ]);
    expect(stderr).toMatch(/Division by zero.*syntax error.*fuel limit.*Unknown command.*end of the file/s);
    expect([stdout, status]).toEqual(["x = 5\n", 0]);
  });

  test("exit() ends it", async () => {
    expect(await piped("1\nexit(3)\n2", ["repl"])).toEqual({ stdout: "1\n", stderr: "", status: 3 });
  });
});

// util-linux's `script` gives a command a pseudo-terminal.
const hasTerminals = /util-linux/.test(spawnSync("script", ["--version"], { encoding: "utf8" }).stdout ?? "");
if (!hasTerminals) console.warn("SKIPPED: the terminal tests need util-linux's `script`.");

function inTerminal(cwd, args = "", env = {}) {
  const child = spawn("script", ["-qefc", `exec "$NODE" "$CLI" ${args}`, "/dev/null"], {
    cwd,
    env: {
      ...process.env,
      NODE: process.execPath,
      CLI,
      HOME: cwd,
      SHELL: "/bin/sh",
      TERM: "xterm",
      NO_COLOR: "",
      ...env,
    },
  });
  onTestFinished(() => child.kill("SIGKILL"));
  const terminal = {
    raw: "",
    ended: once(child, "close").then(([status]) => status),
    /** Types the keys, and waits for what follows to match. */
    async type(keys, pattern) {
      terminal.raw = "";
      child.stdin.write(keys);
      const shown = () => stripVTControlCharacters(terminal.raw).replaceAll("\r", "");
      await vi.waitFor(() => expect(shown()).toMatch(pattern), { timeout: 60_000, interval: 10 });
    },
  };
  child.stdout.on("data", (bytes) => (terminal.raw += bytes));
  return terminal;
}

describe.runIf(hasTerminals)("in a terminal", () => {
  const [CTRL_C, CTRL_D, CTRL_U, UP] = ["\x03", "\x04", "\x15", "\x1b[A"];

  test("Ctrl-C stops whatever runs, and the variables stay", async () => {
    const { type, ended } = inTerminal(folderWith({ "m.wasm": probeModule() }));
    await type("", /> $/);
    await type("import m; kept := 41\r", /\n> $/);
    for (const code of ["loop { }", "sleep(600000)", "await async_sleep(600000)", "m.spin()", "input()"]) {
      await type(`print("go" + "ing"); ${code}\r`, /going\n/);
      await type(CTRL_C, /Interrupted\n> $/);
    }
    await type("func unfinished() {\r", /\.\.\. $/);
    await type(`junk${CTRL_C}`, /\n> $/);
    await type('kept + parse_int(input("how " + "many? "))\r', /how many\? $/);
    await type("1\r", /\n42\n> $/);
    await type(CTRL_D, /\n/);
    expect(await ended).toBe(0);
  });

  test("completes names, and remembers lines across runs", async () => {
    const home = folderWith();
    const first = inTerminal(home);
    await first.type("", /> $/);
    await first.type('import hash; settings := {"volume": 3}\r', /\n> $/);
    const completions = {
      setti: "settings",
      "settings.v": "settings.volume",
      "hash.cr": "hash.crc32",
      parse_ya: "parse_yaml",
      "import tri": "import trie",
    };
    for (const [typed, whole] of Object.entries(completions)) {
      await first.type(CTRL_U + typed, typed);
      await first.type("\t", whole.slice(typed.length));
    }
    await first.type(`${CTRL_U}6 * 7\r`, /\n42\n> $/);
    await first.type(CTRL_D, /\n/);
    await first.ended;
    expect(readFileSync(join(home, ".scruff_history"), "utf8")).toMatch(
      /^# scruff history 1\nimport hash.*\n6 \* 7\n$/,
    );

    const second = inTerminal(home);
    await second.type("", /> $/);
    await second.type(`${UP}\r`, /\n42\n/);
  });

  test("errors have colour, unless NO_COLOR is set", async () => {
    for (const NO_COLOR of ["", "1"]) {
      const terminal = inTerminal(folderWith(), "-e 1/0", { NO_COLOR });
      expect(await terminal.ended).toBe(4);
      expect(terminal.raw).toContain(NO_COLOR ? ": error: Division" : ": \x1b[31merror:\x1b[0m Division");
    }
  });
});
