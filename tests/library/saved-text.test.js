// Text as Windows, spreadsheets and old Macs save it, through every reader.
import { expect, test } from "vitest";
import { runCli } from "../support/run.js";
import { errorFrom, FILES, run } from "../system/support.js";

const LINES = ['"Zoë €1"', '"\u010a\u0a00 😀"', '"last"'];
const TEXT = LINES.join("\r\n");
const utf16 = (text) => Buffer.from(text, "utf16le");
const utf32 = (text) => Buffer.from(Uint32Array.from(text, (character) => character.codePointAt(0)).buffer);
const latin1 = (text) => Buffer.from(text, "latin1");

const PRELUDE = `func until(end, next) {
  mut all := []
  loop {
    line := next()
    if line == end { return all }
    all = push(all, line)
  }
}
`;
/** Each gives the lines of the file "a", with the options `o`. */
const READERS = {
  read_file: 'regex_split(read_file("a", o), "\\r\\n?")',
  read_lines: 'read_lines("a", o)',
  async_read_file: 'regex_split(await async_read_file("a", o), "\\r\\n?")',
  async_read_files: 'regex_split((await async_read_files(["a"], 1, o))[0], "\\r\\n?")',
  read_line:
    'map([open_file("a", o)], func(file) { return map(until("", func() { return read_line(file) }), trim) })[0]',
  jsonl_query: 'map(jsonl_query("a", o), to_json)',
};
const holding = (bytes) => ({ files: { a: bytes }, grants: FILES });
const reading = (reader, options = {}) => `${PRELUDE}o := ${JSON.stringify(options)}\nreturn ${reader}`;

async function expectEveryReader(bytes, options, lines) {
  const readers = { ...READERS, read_file_lossy: READERS.read_file.replace("read_file", "read_file_lossy") };
  for (const [name, reader] of Object.entries(readers)) {
    const { value, error } = await run(reading(reader, options), holding(bytes));
    expect(error?.message ?? value, name).toEqual(lines);
  }
}

test.for([
  ["UTF-8 with a mark", Buffer.from(`\ufeff${TEXT}`)],
  ["UTF-16LE", utf16(`\ufeff${TEXT}`)],
  ["UTF-16BE", utf16(`\ufeff${TEXT}`).swap16()],
  ["UTF-16LE without a mark", utf16(TEXT)],
  ["UTF-16BE without a mark", utf16(TEXT).swap16()],
  ["UTF-32LE", utf32(`\ufeff${TEXT}`)],
  ["UTF-32BE", utf32(`\ufeff${TEXT}`).swap32()],
  ["lines that end in CR", Buffer.from(LINES.join("\r"))],
  ["a mark that overrules the option", utf16(`\ufeff${TEXT}`), { encoding: "windows-1252" }],
])("every reader takes %s", ([, bytes, options]) => expectEveryReader(bytes, options, LINES));

test.for([
  ["windows-1252", "\x80 \x93\xe9\x94", "€ “é”"],
  ["Latin-1", "\xe9", "é"],
  ["mac_roman", "\x8e", "é"],
  ["cp850", "\x82\x9d", "éØ"],
  ["cp437", "\x82\x9d", "é¥"],
  ["shift-jis", "\x93\xfa\x96\x7b", "日本"],
])("every reader takes the encoding %s", ([encoding, bytes, text]) =>
  expectEveryReader(latin1(`1\r\n"${bytes}"`), { encoding }, ["1", `"${text}"`]),
);

test.for(Object.entries(READERS))("%s names the line that is in another encoding", async ([, reader]) => {
  const error = await errorFrom(reading(reader), holding(latin1('1\n"\xef\xbf\xbd"\n"caf\xe9"\n4')));
  expect([error.kind, error.message]).toEqual([
    "INVALID_DATA",
    expect.stringMatching(/valid UTF-8 at line 3$/),
  ]);
  expect(error.report).toContain('{"encoding": "windows-1252"}');
});

test.for([
  [{}, "valid UTF-16LE at line 2"],
  [{ encoding: "klingon" }, "read_file: unknown encoding 'klingon'"],
  [{ charset: "utf-8" }, "read_file: unknown option 'charset'"],
])("a cut UTF-16 file with the options %j is refused", async ([options, message]) => {
  const cut = utf16("\ufeffa\nb").subarray(0, -1);
  expect((await errorFrom(reading(READERS.read_file, options), holding(cut))).message).toContain(message);
});

test("names between NULs are not taken for UTF-16", async () => {
  for (const text of ["a\0b\0c\0", "./one.txt\0./two\n.txt\0./three.txt\0"])
    expect((await run('return read_file("a")', holding(Buffer.from(text)))).value).toBe(text);
});

test("append_file keeps a file in UTF-16", async () => {
  const source = 'append_file("a", "é😀")\nreturn read_binary_file("a")';
  const { value } = await run(source, holding(utf16("\ufeffa\n").swap16()));
  expect(Buffer.from(value)).toEqual(utf16("\ufeffa\né😀").swap16());
});

const readingInput = (input, options = "{}") =>
  runCli(["-e", `${PRELUDE}print(to_json(until(null, func() { return input_line("", ${options}) })))`], {
    input,
  });

test("input_line drops only the line ending, and gives null at the end", async () => {
  const { stdout } = await readingInput(" a \t\r\n\nb\r\r\nlast");
  expect(JSON.parse(stdout)).toEqual([" a \t", "", "b\r", "last"]);
});

test("standard input may be UTF-16 of many chunks, or have an encoding", async () => {
  const lines = Array.from({ length: 20_000 }, (_, i) => `${i} 😀`);
  expect(JSON.parse((await readingInput(utf16(`\ufeff${lines.join("\r\n")}`))).stdout)).toEqual(lines);
  expect((await readingInput(latin1("a\n\x80"), '{"encoding": "cp1252"}')).stdout).toBe('["a","€"]\n');
  expect((await readingInput(latin1("a\n\x80"))).stderr).toContain("valid UTF-8 at line 2");
});
