import { readFileSync } from "node:fs";
import { join } from "node:path";
import { crc32 } from "node:zlib";
import { unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { FILES, inFolder, linesFrom, run } from "./support.js";

const TEXT = new TextEncoder().encode("text ".repeat(1000));

/** Changes a 32-bit field of the last entry's directory record. */
function patched(archive, field, value) {
  const bytes = Buffer.from(archive);
  bytes.writeUInt32LE(value, bytes.lastIndexOf("PK\x01\x02") + field);
  return bytes;
}

test.for([
  ["parent directory traversal", zipSync({ fine: TEXT, "a/../../up": TEXT })],
  ["parent directory traversal", zipSync({ "..\\up": TEXT })],
  ["absolute path", zipSync({ "/up": TEXT })],
  ["drive-prefixed path", zipSync({ "C:up": TEXT })],
  ["symbolic links", zipSync({ link: [TEXT, { os: 3, attrs: 0o120777 << 16 }] })],
  ["maximum per-entry size", patched(zipSync({ big: TEXT }), 24, 17 << 20)],
  [
    "maximum entry count",
    zipSync(Object.fromEntries(Array.from({ length: 1025 }, (_, i) => [`f${i}`, new Uint8Array()]))),
  ],
  ["invalid Zip archive", patched(zipSync({ lost: TEXT }), 42, 1 << 30)],
])("refuses before it writes: %s", async ([reason, archive]) => {
  const source = 'try { unzip("a.zip", "out") } except e { print(e.message) }\nprint(list_dir("/"))';
  const lines = await linesFrom(source, { files: { "a.zip": archive }, grants: FILES });
  expect(lines).toEqual([expect.stringContaining(reason), "[a.zip]"]);
});

test.for([
  ["it is larger than it declares", 24],
  ["its checksum is wrong", 16],
])("notices when %s", async ([reason, field]) => {
  const files = { "a.zip": patched(zipSync({ f: TEXT }), field, 10) };
  const { error } = await run('unzip("a.zip", "out")', { files, grants: FILES });
  expect(error.message).toBe(`Failed to extract file 'f': ${reason}`);
});

test("another reader accepts what is written, and stored entries are read", async () => {
  const source = `unzip("a.zip", "out")
    archive := zip_create("b.zip")
    zip_add_dir(archive, "out")
    zip_close(archive)
    return read_binary_file("b.zip")`;
  const { value } = await run(source, {
    files: { "a.zip": zipSync({ "d/f": TEXT }, { level: 0 }) },
    grants: FILES,
  });
  expect(unzipSync(value)).toEqual({ "d/": new Uint8Array(), "d/f": TEXT });
});

/** Swaps bytes of the names for others, and so leaves them not marked as UTF-8. */
function renamed(archive, swaps) {
  let text = Buffer.from(archive).toString("latin1");
  for (const [from, to] of Object.entries(swaps)) text = text.replaceAll(from, to);
  return Buffer.from(text, "latin1");
}

test("names are read from code page 437, from unmarked UTF-8, and from their Unicode field", async () => {
  const unicodeField = (standsFor) => {
    const field = Buffer.from("\x01....Привет");
    field.writeUInt32LE(crc32(standsFor), 1);
    return { extra: { 0x7075: field } };
  };
  const entries = {
    MXller: TEXT,
    MYller: TEXT,
    cafZZ: TEXT,
    "??????": [TEXT, unicodeField("??????")],
    stale: [TEXT, unicodeField("before")],
  };
  const archive = renamed(zipSync(entries), {
    MXller: "M\x81ller",
    MYller: "M\x94ller",
    cafZZ: "caf\xc3\xa9",
  });
  const { value } = await run('return unzip("a.zip", "")', { files: { "a.zip": archive }, grants: FILES });
  expect(value).toEqual(["Müller", "Möller", "café", "Привет", "stale"]);
});

test.for([
  ["compression method 12", patched(zipSync({ old: TEXT, "new/f": TEXT, last: TEXT }), 10, 12)],
  ["checksum is wrong", patched(zipSync({ old: TEXT, "new/f": TEXT, last: TEXT }), 16, 12)],
  ["would overwrite the entry 'old'", zipSync({ old: TEXT, "./old": Uint8Array.of(1) })],
  ["Is a directory", zipSync({ old: TEXT, "new/f": TEXT, new: TEXT })],
])("changes nothing when it refuses: %s", async ([reason, archive]) => {
  const source = `try { unzip("a.zip", "out") } except e { print(e.message) }
    print(list_dir("out"), read_file("out/old"), read_file("out/last"))`;
  const files = { "a.zip": archive, "out/old": "precious", "out/last": "too" };
  expect(await linesFrom(source, { files, grants: FILES })).toEqual([
    expect.stringContaining(reason),
    "[last, old] precious too",
  ]);
});

test("an archive that replaces one in the folder that it holds leaves itself out, and is marked as from Unix", async () => {
  const source = `io_set_permissions("d/café", 493)
    archive := zip_create("d/a.zip")
    zip_add_dir(archive, "d")
    zip_close(archive)
    return read_binary_file("d/a.zip")`;
  const { value } = await run(source, { files: { "d/a.zip": "old", "d/café": TEXT }, grants: FILES });
  expect(unzipSync(value)).toEqual({ café: TEXT });
  const record = Buffer.from(value).subarray(Buffer.from(value).lastIndexOf("PK\x01\x02"));
  expect([record[5], record.readUInt16LE(40)]).toEqual([3, 0o100755]);
});

test("a new archive that is never closed is completed at the end", async () => {
  const options = inFolder({ f: TEXT });
  await linesFrom('os_chdir(args()[0])\nzip_add_file(zip_create("a.zip"), "f")', options);
  expect(unzipSync(new Uint8Array(readFileSync(join(options.folder, "a.zip"))))).toEqual({ f: TEXT });
});
