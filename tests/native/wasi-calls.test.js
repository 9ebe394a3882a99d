import { readdirSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { folderWith } from "../support/run.js";
import { runModule } from "./run.js";
import { HELPERS, systemCalls } from "./system-calls.js";

const [EACCES, EBADF, EINVAL, EISDIR, ELOOP, ENOTDIR, ENOTSOCK, ENOTCAPABLE] = [2, 8, 28, 31, 32, 54, 57, 76];

/** Checks rows of [expression, value], where `d` is an open folder that has a `file` and a folder `sub`. */
async function expectRows(rows, folder, granted = ["fs-read", "fs-write", "fs-delete"]) {
  const grants = folder ? Object.fromEntries(granted.map((name) => [name, [folder]])) : {};
  const opening = folder
    ? `d := open_at(3, ${JSON.stringify(folder)}, 0, READ)`
    : `on_path(m.path_create_directory, 3, "d")
       d := open_at(3, "d", 0, READ)
       put(open_at(d, "file", CREATE, WRITE), "text")
       on_path(m.path_create_directory, d, "sub")`;
  const script = `${HELPERS}\n${opening}\nreturn [${rows.map(([code]) => code).join(", ")}]`;
  const values = await runModule(systemCalls, script, { grants, options: { grants } });
  expect(rows.map(([code], i) => [code, values[i]])).toEqual(rows);
}

const onDisk = () => folderWith({ file: "text", "sub/kept": "" });

describe.each([
  ["private files", () => undefined],
  ["a granted folder", onDisk],
])("%s", (_, makeFolder) => {
  test("a path that ends as a folder's does never reaches a file", () =>
    expectRows(
      [
        ['on_path(m.path_unlink_file, d, "file/")', ENOTDIR],
        ['on_path(m.path_unlink_file, d, "file/.")', ENOTDIR],
        ['open_at(d, "file//", TRUNCATE, WRITE)', -ENOTDIR],
        ['open_at(d, "new/", CREATE, WRITE)', -EISDIR],
        ['move(d, "file/", "new")', ENOTDIR],
        ['move(d, "file", "new/")', ENOTDIR],
        ['on_path(m.path_remove_directory, d, "sub/.")', EINVAL],
        ['move(d, "sub/", "moved/")', 0],
        ['take(open_at(d, "file", 0, READ))', "text"],
      ],
      makeFolder(),
    ));

  test("a path stays inside the folder that it starts from", () =>
    expectRows(
      [
        ['take(open_at(d, "sub/.././file", 0, READ))', "text"],
        ['open_at(d, "sub/../../file", 0, READ)', -ENOTCAPABLE],
        ['open_at(d, "/file", 0, READ)', -ENOTCAPABLE],
        ['open_at(d, "sub", 0, WRITE)', -EISDIR],
      ],
      makeFolder(),
    ));

  test("a right that is given up stays so, also below a folder", () =>
    expectRows(
      [
        // It keeps path_open, and passes on fd_read.
        ["m.fd_fdstat_set_rights(d, 8192, READ)", 0],
        ["m.fd_fdstat_set_rights(d, 8192, READ + WRITE)", ENOTCAPABLE],
        ['on_path(m.path_unlink_file, d, "file")', ENOTCAPABLE],
        ['open_at(d, "file", TRUNCATE, READ)', -ENOTCAPABLE],
        ['put(open_at(d, "file", 0, WRITE), "x")', ENOTCAPABLE],
        ['take(open_at(d, "file", 0, READ))', "text"],
      ],
      makeFolder(),
    ));

  test("times are set one at a time", () =>
    expectRows(
      [
        ['m.path_filestat_set_times(d, 1, place(1000, "file"), 4, 5000000000, 0, 1)', 0],
        ['m.fd_filestat_set_times(open_at(d, "file", 0, READ), 0, 7250000000, 4)', 0],
        ['m.fd_filestat_set_times(open_at(d, "file", 0, READ), 0, 0, 12)', EINVAL],
        ['m.fd_filestat_get(open_at(d, "file", 0, READ), 64)', 0],
        ["[m.load(104), m.load(112)]", [5e9, 7.25e9]],
      ],
      makeFolder(),
    ));
});

test("setting times needs the grant to write", async () => {
  const folder = onDisk();
  const { mtimeMs } = statSync(join(folder, "file"));
  const rows = [
    ['m.path_filestat_set_times(d, 1, place(1000, "file"), 4, 0, 0, 4)', EACCES],
    ['m.fd_filestat_set_times(open_at(d, "file", 0, READ), 0, 0, 4)', EACCES],
  ];
  await expectRows(rows, folder, ["fs-read"]);
  expect(statSync(join(folder, "file")).mtimeMs).toBe(mtimeMs);
});

test("a link is not opened unless it is to be followed, nor removed as a folder", async () => {
  const folder = onDisk();
  symlinkSync("sub", join(folder, "link"));
  const rows = [
    ['m.path_open(d, 0, place(1000, "link"), 4, 0, READ, 0, 0, 32)', ELOOP],
    ['on_path(m.path_unlink_file, d, "link/")', ENOTDIR],
  ];
  await expectRows(rows, folder);
  expect(readdirSync(folder).sort()).toEqual(["file", "link", "sub"]);
});

test("the only argument is the module's name, and nothing is a socket", () =>
  expectRows([
    ["[m.args_sizes_get(64, 72), m.load(64), m.load(72)]", [0, 1, 2]],
    ["[m.args_get(80, 96), m.load(80), m.load(96)]", [0, 96, "m".charCodeAt(0)]],
    ["[m.sock_shutdown(1, 1), m.sock_shutdown(99, 1)]", [ENOTSOCK, EBADF]],
  ]));
