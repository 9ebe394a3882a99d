import { unzipSync, zipSync } from "fflate";
import { expect, test } from "vitest";
import { FILES, linesFrom, run } from "./support.js";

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
