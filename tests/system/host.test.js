import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as delay } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { expect, test, vi } from "vitest";
import { createHost, readUrl } from "../../runtime/host/node/platform.ts";
import { listCases } from "../support/cases.js";
import { CLI, folderWith, ROOT, runCli } from "../support/run.js";
import { FILES, inFolder, linesFrom, serve } from "./support.js";

function shell(source, line) {
  const cwd = folderWith({ "a.ruff": source });
  const child = spawn("sh", ["-c", `scruff() { "$0" "$CLI" run a.ruff "$@"; }; ${line}`, process.execPath], {
    cwd,
    env: { ...process.env, CLI },
  });
  return child.stdout.toArray().then((chunks) => chunks.join(""));
}

function start(source, cwd = folderWith()) {
  const script = join(folderWith({ "a.ruff": source }), "a.ruff");
  return spawn(process.execPath, [CLI, "run", script], { cwd });
}

test("output keeps its order across both streams", async () => {
  const source = 'for i in range(3) {\nprint(i)\neprint("e")\n}\nprint("end")';
  expect(await shell(source, "scruff 2>&1")).toBe("0\ne\n1\ne\n2\ne\nend\n");
});

test("a closed pipe ends the program quietly", async () => {
  const source = 'loop { try { print("y") } except e { } }';
  expect(await shell(source, '{ { scruff 2>&3; echo "status $?" >&3; } | head -n 1 >/dev/null; } 3>&1')).toBe(
    "status 0\n",
  );
});

test("a slow reader gets all of the output", async () => {
  const child = start("for i in range(200000) { print(i) }");
  await once(child.stdout, "readable");
  await delay(200);
  const lines = Buffer.concat(await child.stdout.toArray())
    .toString()
    .trimEnd()
    .split("\n");
  expect([lines.length, lines.at(-1)]).toEqual([200_000, "199999"]);
});

test("a prompt is shown before input is awaited", async () => {
  const child = start('print("a")\nprint("b")\nprint(to_json([input("Name? "), input(), input()]))');
  let output = "";
  child.stdout.on("data", (chunk) => (output += chunk));
  await vi.waitUntil(() => output === "a\nb\nName? ", { timeout: 20_000 });
  child.stdin.end("  Zoë \r\nlast");
  await once(child, "close");
  expect(output).toBe('a\nb\nName? ["  Zoë","last",""]\n');
});

test("pipes can be read under a limit", async () => {
  const source = 'print(read_file(args()[0]) + ".")';
  expect(await shell(source, "true | scruff --timeout-ms 20000 -- /dev/stdin")).toBe(".\n");
  expect(
    await shell(source, "mkfifo p; { sleep 0.5; printf late > p; } & scruff --timeout-ms 20000 -- p"),
  ).toBe("late.\n");
});

test("Scruff stands in for a `kujo` or `ruff` that is not installed", async () => {
  const cwd = folderWith({
    "inner.ruff": "print(args())",
    "bin/ruff": "#!/bin/sh\necho installed",
    "a.ruff": `io_set_permissions("bin/ruff", 448)
      env_set("PATH", path_absolute("bin"))
      print(trim(spawn_process(["kujo", "run", "inner.ruff", "--", "a b"]).stdout))
      print(trim(execute("true && kujo run inner.ruff -- 'c d'")))
      print(trim(pipe_commands([["ruff"]])), trim(execute("ruff")))`,
  });
  expect((await runCli(["run", "a.ruff"], { cwd })).stdout).toBe("[a b]\n[c d]\ninstalled installed\n");
});

test("runtimes share no folder, variable or shared value", async () => {
  const options = inFolder({}, { ...FILES, "env-read": true, "env-write": true });
  await linesFrom('os_chdir(args()[0])\nenv_set("SCRUFF_LEAK", "1")\nshared_set("k", 1)', options);
  expect(
    await linesFrom('print(os_getcwd(), env_or("SCRUFF_LEAK", "unset"), shared_has("k"))', options),
  ).toEqual([`${process.cwd()} unset false`]);
});

test("a runtime that is never disposed does not keep the process alive", async () => {
  const program = `import { RuntimeBuilder } from "scruff";
    const runtime = await new RuntimeBuilder().withGrants({ "net-server": true }).build();
    await runtime.run('print(tcp_listen("127.0.0.1", 0))');`;
  const child = spawn(process.execPath, ["--input-type=module", "-e", program], { cwd: ROOT });
  expect((await child.stdout.toArray()).join("")).toBe("<tcplistener>\n");
});

test("the file system in memory behaves as the disk does", async () => {
  const names = [
    "files",
    "binary_files",
    "reading_lines",
    "paths",
    "stores",
    "file_ciphers",
    "zip",
    "database",
  ];
  for (const name of names) {
    const { source, lines } = listCases().find((item) => item.name === `system/${name}.ruff`);
    expect(await linesFrom(source, { files: {}, grants: { ...FILES, clock: true, database: true } })).toEqual(
      lines,
    );
  }
});

test("the file system in memory copies what it was given, and counts a removed file until it is closed", () => {
  const given = Uint8Array.of(1, 2);
  const { files } = createHost({ files: new Map([["given", given]]) });
  files.open("given", "update").write(Uint8Array.of(9));
  expect([given, files.read("given")]).toEqual([Uint8Array.of(1, 2), Uint8Array.of(9, 2)]);
  files.capacity = 3000;
  const [first, second] = ["a", "b"].map((name) => files.open(name, "write"));
  first.write(new Uint8Array(2000));
  files.removeFile("a");
  expect(() => second.write(new Uint8Array(2000))).toThrow("No space left");
  first.close();
  expect(second.write(new Uint8Array(2000))).toBe(2000);
});

test("readUrl reads files and servers", async () => {
  const text = async (url) => Buffer.from(await readUrl(new URL(url))).toString();
  const url = await serve((request, response) =>
    response.writeHead(request.url === "/" ? 200 : 404).end("served"),
  );
  expect(await text(pathToFileURL(join(folderWith({ "a b": "stored" }), "a b")))).toBe("stored");
  expect(await text(url)).toBe("served");
  await expect(text(`${url}/none`)).rejects.toThrow("HTTP status 404");
});

test("write_file_atomic leaves the old or the new file when the process is killed", async () => {
  const source = `texts := [repeat("a", 4000000), repeat("b", 3000000)]
    loop { for text in texts { write_file_atomic("data", text, true) } }`;
  const isWhole = (path) => ["a".repeat(4e6), "b".repeat(3e6)].includes(readFileSync(path, "latin1"));
  for (const lifeMs of [3, 20, 45]) {
    const cwd = folderWith();
    const child = start(source, cwd);
    await vi.waitUntil(() => existsSync(join(cwd, "data")), { timeout: 20_000 });
    for (const end = Date.now() + lifeMs; Date.now() < end;) expect(isWhole(join(cwd, "data"))).toBe(true);
    child.kill("SIGKILL");
    await once(child, "exit");
    expect(isWhole(join(cwd, "data"))).toBe(true);
  }
});

test("a program that ends inside a transaction leaves only the database", async () => {
  const options = inFolder({}, { ...FILES, database: true });
  const open = 'db := db_connect("sqlite", args()[0] + "/a.db")\n';
  await linesFrom(`${open}db_execute(db, "CREATE TABLE t (x); BEGIN; INSERT INTO t VALUES (1)")`, options);
  expect(readdirSync(options.folder)).toEqual(["a.db"]);
  expect(await linesFrom(`${open}print(db_query(db, "SELECT * FROM t"))`, options)).toEqual(["[]"]);
});

test("processes take turns at one database", async () => {
  const cwd = folderWith({
    "add.ruff": `db := db_connect("sqlite", "a.db")
      db_execute(db, "PRAGMA synchronous = OFF; CREATE TABLE IF NOT EXISTS t (x)")
      for i in range(300) { db_execute(db, "INSERT INTO t SELECT count(*) FROM t") }
      print(db_query(db, "SELECT count(DISTINCT x) AS n FROM t")[0]["n"])`,
  });
  const runs = await Promise.all([1, 2].map(() => runCli(["run", "add.ruff"], { cwd })));
  expect(runs.map(({ stderr }) => stderr)).toEqual(["", ""]);
  expect(Math.max(...runs.map(({ stdout }) => Number(stdout)))).toBe(600);
});
