import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { printed, scruff } from "./support.js";

const CLEAN = '# Greets.\nexport word := "Zoë €5"\nprint(word, len(word))\n';
const utf16 = (text) => Buffer.from(text, "utf16le");

const SAVED = {
  "a byte-order mark": `\ufeff${CLEAN}`,
  "UTF-16LE": utf16(`\ufeff${CLEAN}`),
  "UTF-16BE": utf16(`\ufeff${CLEAN}`).swap16(),
  "UTF-16LE without a mark": utf16(CLEAN),
  "UTF-16BE without a mark": utf16(CLEAN).swap16(),
  CRLF: CLEAN.replaceAll("\n", "\r\n"),
  CR: CLEAN.replaceAll("\n", "\r"),
  "a shebang after a mark": `\ufeff#!/usr/bin/env scruff\n${CLEAN}`,
  "no final newline": CLEAN.trimEnd(),
};

test.for(Object.keys(SAVED))("a script and a module with %s run as the clean file does", async (form) => {
  const files = { "mes données/él 1.ruff": SAVED[form], "mes données/lib.ruff": SAVED[form] };
  const [script, module] = await Promise.all([
    scruff(["mes données/él 1.ruff"], files),
    scruff(["--module-path", "mes données", "-e", "import lib"], files),
  ]);
  expect([script, module]).toEqual([printed("Zoë €5 6\n"), printed("Zoë €5 6\n")]);
});

const REFUSED = {
  "Latin-1": [
    Buffer.from('x := 1\nprint("Zoë")\n', "latin1"),
    "2:10: syntax error: Line 2 is not valid UTF-8; save the file as UTF-8",
  ],
  "UTF-32": [Buffer.from([0xff, 0xfe, 0, 0, 0x78, 0, 0, 0]), "Line 1 is UTF-32; save the file as UTF-8"],
  "curly quotes": ["print(“hi”)", "1:7: syntax error: Invalid character: a curly quote"],
  "a non-breaking space": ["x :=\u00a01", "1:5: syntax error: Invalid character: a non-breaking space"],
  "too much text": [`# ${"€".repeat(2_000_000)}`, "longer than the limit"],
};

test.for(Object.keys(REFUSED))("a script and a module with %s are told so", async (form) => {
  const [content, message] = REFUSED[form];
  for (const args of [["lib.ruff"], ["-e", "import lib"]]) {
    expect(await scruff(args, { "lib.ruff": content })).toMatchObject({
      status: 3,
      stderr: expect.stringContaining(message),
    });
  }
});

test.runIf(existsSync("/dev/zero"))("a source without end is refused", async () => {
  expect(await scruff(["/dev/zero"])).toMatchObject({
    status: 3,
    stderr: expect.stringContaining("longer than the limit"),
  });
});
