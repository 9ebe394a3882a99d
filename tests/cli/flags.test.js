import { createHash } from "node:crypto";
import { once } from "node:events";
import { createServer } from "node:http";
import { delimiter, join } from "node:path";
import { describe, expect, onTestFinished, test } from "vitest";
import { folderWith, runCli } from "../support/run.js";
import { printed, probeModule, scruff } from "./support.js";

const failure = (text) => ({ status: 4, stderr: expect.stringContaining(text) });

describe("permissions", () => {
  const files = Object.fromEntries(["a", "b", "c"].map((name) => [`${name}/x.txt`, name]));
  const READ_ALL = `for f in ["a", "b", "c"] { try { print(read_file(f + "/x.txt")) } except e { } }`;

  test.for([
    ["", "abc"],
    ["--untrusted", ""],
    ["--allow-clock", ""],
    ["--allow-ai", ""],
    ["--untrusted --allow-all", "abc"],
    ["--allow-fs-read", "abc"],
    ["--allow-fs-read=./a", "a"],
    ["--allow-fs-read=a,c", "ac"],
    ["--allow-fs-read=a --allow-fs-read=b", "ab"],
    ["--allow-fs-read=,", ""],
  ])("'%s' lets a script read '%s'", async ([flags, readable]) => {
    const { stdout, status } = await scruff([...flags.split(" ").filter(Boolean), "-e", READ_ALL], files);
    expect([stdout.replaceAll("\n", ""), status]).toEqual([readable, 0]);
  });

  test("a denial names the flag", async () => {
    expect(await scruff(["--untrusted", "-e", 'env("HOME")'])).toMatchObject(failure("--allow-env-read"));
  });

  test("an untrusted script reaches a private address only by name", async () => {
    const server = createServer((_, response) => response.end()).listen(0, "127.0.0.1");
    onTestFinished(() => server.close());
    await once(server, "listening");
    const code = `s := tcp_connect("127.0.0.1", ${server.address().port})\nprint("reached")`;
    const reaches = async (flags, env) =>
      (await scruff([...flags.split(" "), "-e", code], {}, { env })).stdout !== "";
    expect(await reaches("--allow-net")).toBe(true);
    expect(await reaches("--deny-private-net")).toBe(false);
    expect(await reaches("--untrusted --allow-net-client")).toBe(false);
    expect(await reaches("--untrusted --allow-net-client=127.0.0.1")).toBe(true);
    expect(await reaches("--untrusted --allow-net", { KUJO_NET_DESTINATION_POLICY: "allow_all" })).toBe(true);
  });
});

describe("limits", () => {
  const GREEDY = 'x := repeat("x", 300000000)\nprint("fits")';

  test.for([
    ["--timeout-ms=100", "loop { }", "time limit of 100 ms"],
    ["--fuel=1_000", "loop { }", "fuel limit of 1000"],
    ["--max-memory-mb=8", GREEDY, "memory limit of 8 MB"],
    ["--max-output-bytes=10", 'loop { print("x") }', "output limit of 10 bytes"],
    ["--untrusted", GREEDY, "memory limit of 256 MB"],
  ])("%s", async ([flag, code, message]) => {
    expect(await scruff([flag, "-e", `try { ${code} } except e { }`])).toMatchObject(failure(message));
  });

  test("none lifts a default", async () => {
    expect(await scruff(["--untrusted", "--max-memory-mb", "none", "-e", GREEDY])).toEqual(printed("fits\n"));
  });
});

describe("modules", () => {
  test("each folder of the search path hides those after it", async () => {
    const order = [
      "app",
      "app/modules",
      "one",
      "two",
      "s1",
      "s2",
      "k",
      ".",
      "modules",
      "home/.local/lib/scruff",
    ];
    // Module number n is in the nth folder and in all that follow.
    const modules = order.flatMap((folder, place) =>
      order.slice(0, place + 1).map((_, n) => [`${folder}/m${n}.ruff`, `print("${folder}")`]),
    );
    const cwd = folderWith({
      ...Object.fromEntries(modules),
      "app/main.ruff": order.map((_, n) => `import m${n}\n`).join(""),
    });
    const home = join(cwd, "home");
    const env = { SCRUFF_PATH: `s1${delimiter}s2`, KUJO_MODULE_PATH: "k", HOME: home, USERPROFILE: home };
    const result = await runCli(["run", "--module-path", "one", "app/main.ruff", "--module-path=two"], {
      cwd,
      env,
    });
    expect(result).toEqual(printed(`${order.join("\n")}\n`));
  });

  const wasm = probeModule();
  const peek = (...flags) =>
    scruff([...flags, "-e", 'import m\nsecret := 5\nprint(m.peek("secret"))'], { "m.wasm": wasm });

  test("--module-grant", async () => {
    expect(await peek()).toMatchObject(failure("--module-grant m:vm"));
    expect(await peek("--module-grant", "other:vm", "--module-grant", "m:vm=a,b")).toMatchObject({
      status: 4,
    });
    expect(await peek("--module-grant", "m:vm=secret", "--module-grant", "m:vm=a")).toEqual(printed("5\n"));
  });

  test("--module-sha256", async () => {
    const pinned = (hash) => peek("--module-grant=m:vm", `--module-sha256=m:${hash}`);
    expect(await pinned(createHash("sha256").update(wasm).digest("hex"))).toEqual(printed("5\n"));
    expect(await pinned("0".repeat(64))).toMatchObject(failure("SHA-256"));
  });
});
