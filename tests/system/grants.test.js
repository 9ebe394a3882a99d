import { readdirSync, readFileSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { zipSync } from "fflate";
import { describe, expect, test } from "vitest";
import { createHost } from "../../runtime/host/node/platform.ts";
import { Permissions } from "../../runtime/host/permissions.ts";
import { folderWith, runCli } from "../support/run.js";
import { errorFrom, linesFrom, run, serve } from "./support.js";

test.for([
  ['read_file("f")', "filesystem-read", "fs-read"],
  ['map(["f"], list_dir)', "filesystem-read", "fs-read"],
  ['write_file("f", "")', "filesystem-write", "fs-write"],
  ['delete_file("f")', "filesystem-delete", "fs-delete"],
  ['spawn_process(["true"])', "process-exec", "process-exec"],
  ['execute("true")', "shell-exec", "shell-exec"],
  ["os_environ()", "env-read", "env-read"],
  ['env_set("A", "")', "env-write", "env-write"],
  ['http_request("", {})', "network-client", "net-client"],
  ['udp_bind("127.0.0.1", 0)', "network-server", "net-server"],
  ['db_connect("sqlite", ":memory:")', "database", "database"],
  ["sleep(1)", "clock", "clock"],
])("%s is denied by default", async ([source, name, flag]) => {
  const error = await errorFrom(source, { files: {} });
  expect(error.kind).toBe("PERMISSION_DENIED");
  expect(error.message).toMatch(
    new RegExp(`^Capability denied: ${name} required for \\w+; rerun with --allow-${flag}$`),
  );
});

describe("a grant narrowed to a folder", () => {
  /** The script starts in `in`, which it is granted. `in-too` only begins with the same letters. */
  function prepare(extra = {}) {
    const folder = folderWith({
      "in/own": "mine",
      "in/sub/file": "",
      "in/up.zip": zipSync({ "door/new": new Uint8Array(1) }),
      "in-too/secret": "secret",
    });
    const links = {
      door: "../in-too",
      peek: "../in-too/secret",
      dangling: "../in-too/new",
      inner: "own",
      loop: "loop",
    };
    for (const [name, target] of Object.entries(links)) symlinkSync(target, join(folder, "in", name));
    symlinkSync("../in/own", join(folder, "in-too/back"));
    const inside = [join(folder, "in")];
    const grants = { "fs-read": inside, "fs-write": inside, "fs-delete": inside, database: true, ...extra };
    const untouched = () => {
      expect(readdirSync(folder)).toEqual(["in", "in-too"]);
      expect(readdirSync(join(folder, "in-too"))).toEqual(["back", "secret"]);
      expect(readFileSync(join(folder, "in-too/secret"), "utf8")).toBe("secret");
    };
    return { options: { grants, args: inside }, untouched };
  }
  const within = (source) => `os_chdir(args()[0])\n${source}`;
  const sql = (text) => `db_execute(db_connect("sqlite", ":memory:"), "${text}")`;

  test.for([
    'read_file("../in-too/secret")',
    'read_file("peek")',
    'read_file("door/secret")',
    'read_file("missing/../peek")',
    'read_file("loop")',
    'list_dir("door/..")',
    'file_exists("../nothing")',
    'open_file("peek")',
    'sha256_file("peek")',
    'load_image("peek")',
    'await async_read_files(["own", "peek"])',
    'jsonl_query("peek", {})',
    'write_file("dangling", "x")',
    'write_file_atomic("dangling", "x")',
    'append_file("peek", "x")',
    'io_truncate("peek", 0)',
    'io_set_permissions("peek", 0)',
    'io_copy_range("peek", "copy", 0, 9)',
    'copy_file("peek", "copy")',
    'copy_file("own", "dangling")',
    'rename_file("own", "door/new")',
    'rename_file("door/secret", "taken")',
    'create_dir("door/new")',
    'delete_file("door/secret")',
    'delete_file("../in-too/back")',
    'os_chdir("..")',
    'aes_encrypt_file_stream("peek", "copy", "k", 4096)',
    'zip_add_file(zip_create("a.zip"), "peek")',
    'zip_add_dir(zip_create("a.zip"), ".")',
    'unzip("up.zip", "door")',
    'db_connect("sqlite", "dangling")',
    'db_connect("sqlite", "file:../in-too/%6eew?mode=rwc")',
    sql("ATTACH '../in-too/new' AS other"),
    sql("ATTACH 'do' || 'or/new' AS other"),
    sql("VACUUM INTO 'dangling'"),
  ])("denies %s", async (source) => {
    const { options, untouched } = prepare();
    const error = await errorFrom(within(source), options);
    expect(error.message).toMatch(/Capability denied: .* rerun with --allow-fs-\w+=/);
    untouched();
  });

  test("denies the paths that options and variables name", async () => {
    const { options, untouched } = prepare({ "shell-exec": true, "env-write": true, "net-client": true });
    for (const source of [
      'execute("echo x", {"stream_stdout_path": "dangling"})',
      'env_set("KUJO_KV_PATH", "dangling")\nkv_set("a", "b")',
      `http_download_file("${await serve((_, response) => response.end("x"))}", "dangling", {})`,
    ]) {
      expect((await errorFrom(within(source), options)).kind).toBe("PERMISSION_DENIED");
    }
    untouched();
  });

  test("allows what stays inside, and leaves no trace of a detour", async () => {
    const { options, untouched } = prepare();
    const source = `print(read_file("inner"), read_file("sub/../own"), path_is_symlink("peek"), delete_file("peek"))
      print(create_dir("../detour/../in/made"), path_is_dir("made"))
      ${sql("CREATE TABLE t (x); VACUUM INTO 'copy.db'")}
      print(db_query(db_connect("sqlite", "copy.db"), "SELECT name FROM sqlite_master"))
      try { unzip("up.zip", ".") } except e { print(e.message) }
      try { ${sql("ATTACH 'file:x?vfs=unix' AS other")} } except e { print(e.message) }`;
    expect(await linesFrom(within(source), options)).toEqual([
      "mine mine true true",
      "true true",
      '[{"name": t}]',
      "Unsafe archive entry 'door/new': extraction path escapes output directory",
      "SQLite execution error: no such vfs: unix",
    ]);
    untouched();
  });

  test("a database's journal may not be a link", async () => {
    const { options, untouched } = prepare();
    await run(
      within(
        'rename_file("peek", "a.db-journal")\ndb_execute(db_connect("sqlite", "a.db"), "CREATE TABLE t (x)")',
      ),
      options,
    );
    untouched();
  });

  test("a file cannot be moved to where it could be read", async () => {
    const files = { "/drop/secret": "secret", "/public/a": "" };
    const grants = { "fs-write": true, "fs-read": ["/public", "/later/on"] };
    for (const call of ['"/drop/secret", "/public/b"', '"/drop", "/later"']) {
      expect((await errorFrom(`rename_file(${call})`, { files, grants })).message).toMatch(
        /--allow-fs-read=\/drop/,
      );
    }
  });

  test("a relative grant does not move with os_chdir", async () => {
    const options = { files: { "a/f": "1", "b/a/f": "2" }, grants: { "fs-read": ["a"], "fs-write": true } };
    expect((await errorFrom('os_chdir("b")\nread_file("a/f")', options)).kind).toBe("PERMISSION_DENIED");
  });
});

test("a database file needs file grants, or a database grant that names its folder", async () => {
  const folder = folderWith();
  const source =
    'db_execute(db_connect("sqlite", args()[0]), "CREATE TABLE IF NOT EXISTS a (x); INSERT INTO a VALUES (1)")';
  const attempt = async (grants) =>
    (await run(source, { grants, args: [join(folder, "a.db")] })).error?.message;
  expect(await attempt({ database: true })).toMatch(/--allow-fs-read$/);
  expect(await attempt({ database: [join(folder, "other")] })).toMatch(/--allow-database=/);
  expect(await attempt({ database: [folder] })).toBeUndefined();
  expect(await attempt({ database: true, "fs-read": true })).toMatch(/readonly database/);
});

test("a grant narrowed to a host holds against redirects and lookalike URLs", async () => {
  let reached = 0;
  const other = await serve((_, response) => response.end(String(++reached)));
  const url = await serve((request, response) =>
    response.writeHead(request.url === "/" ? 200 : 302, { location: other }).end("ok"),
  );
  const [{ host }, { port }] = [new URL(url), new URL(other)];
  const grants = { "net-client": [host], "net-server": true };
  expect(await linesFrom(`print(http_get("${url}")["body"])`, { grants })).toEqual(["ok"]);
  for (const source of [
    `http_get("${url}/away")`,
    `http_request("${url}/away", {})`,
    `await async_http_get("${url}/away")`,
    `parallel_http(["${url}/away"])`,
    `http_get("http://${host}@127.0.0.1:${port}")`,
    `tcp_connect("127.0.0.1", ${port})`,
    `udp_send_to(udp_bind("127.0.0.1", 0), "x", "127.0.0.1", ${port})`,
  ]) {
    expect((await errorFrom(source, { grants })).message).toContain(`--allow-net-client=127.0.0.1:${port}`);
  }
  expect(reached).toBe(0);
});

test("--deny-private-net refuses loopback, by name or address, unless the grant names it", async () => {
  const { port } = new URL(await serve((_, response) => response.end("reached")));
  const cwd = folderWith({
    "a.ruff": `for host in ["127.0.0.1", "localhost", "[::ffff:127.0.0.1]"] {
        try { http_get("http://" + host + ":${port}") } except e { print(contains(e.message, "deny_private")) }
        try { tcp_connect(host, ${port}) } except e { print(contains(e.message, "deny_private")) }
      }
      try { udp_send_to(udp_bind("127.0.0.1", 0), "x", "localhost", ${port}) } except e { print(contains(e.message, "deny_private")) }`,
    "b.ruff": `print(http_get("http://127.0.0.1:${port}")["body"])`,
  });
  expect((await runCli(["run", "--deny-private-net", "a.ruff"], { cwd })).stdout).toBe("1\n".repeat(7));
  const named = await runCli(["run", "--deny-private-net", "--allow-net-client=127.0.0.1", "b.ruff"], {
    cwd,
  });
  expect(named.stdout).toBe("reached\n");
});

test("a grant narrowed to variables", async () => {
  const grants = { "env-read": ["APP_*", "LEVEL"], "env-write": ["APP_A", "LEVEL_2"] };
  const source = `env_set("APP_A", "1")
    env_set("LEVEL_2", "2")
    print(env_list(), env_or("LEVEL", "none"))
    try { env_or("LEVEL_2", "") } except e { print(e.message) }
    try { env_set("APP_B", "") } except e { print(e.message) }`;
  expect(await linesFrom(source, { grants })).toEqual([
    '{"APP_A": 1} none',
    "Capability denied: env-read required for env_or on 'LEVEL_2'; rerun with --allow-env-read=LEVEL_2",
    "Capability denied: env-write required for env_set on 'APP_B'; rerun with --allow-env-write=APP_B",
  ]);
});

describe("Permissions", () => {
  test.for([
    ["Example.com", "example.com", 443, true],
    ["example.com", "www.example.com", 443, false],
    ["example.com:80", "example.com", 8080, false],
    ["*.example.com", "a.b.example.com", 1, true],
    ["*.example.com", "badexample.com", 1, false],
    ["::1", "[0:0::1]", 1, true],
    ["[::1]:80", "::1", 80, true],
    ["[::1]:80", "::1", 81, false],
  ])("%s and %s on port %i: %s", ([grant, host, port, allowed]) => {
    const check = () =>
      new Permissions({ "net-client": [grant] }).requireHost("net-client", host, port, "test");
    if (allowed) check();
    else expect(check).toThrow("Capability denied");
  });

  test("an intersection exceeds neither side", () => {
    const { files } = createHost({ files: new Map() });
    const script = new Permissions({
      "fs-read": ["/a", "/b/c"],
      "fs-write": true,
      "env-read": ["APP_*"],
      clock: true,
    });
    const wanted = {
      "fs-read": ["/a/x", "/b", "/z"],
      "fs-write": ["w"],
      "env-read": ["APP_KEY", "HOME"],
      random: true,
    };
    expect(script.intersect(files, wanted).grants).toEqual({
      "fs-read": ["/a/x", "/b/c"],
      "fs-write": ["/w"],
      "env-read": ["APP_KEY"],
    });
  });

  test("a list is refused where it could not narrow anything", () => {
    expect(() => new Permissions({ "shell-exec": ["ls"] })).toThrow("--allow-shell-exec takes no list");
  });
});
