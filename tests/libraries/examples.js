// Fetches, builds and runs examples/libraries. It takes minutes, so it is apart: node --test tests/libraries/examples.js
import assert from "node:assert/strict";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { test } from "node:test";
import { NAMES, prepare, run, SCRUFF } from "./support.js";

for (const name of NAMES) {
  test(`${name} builds with no warning, and runs untrusted`, (context) => {
    const folder = mkdtempSync(join(tmpdir(), "scruff-"));
    context.after(() => rmSync(folder, { recursive: true }));
    prepare(folder, name);
    assert.deepEqual(JSON.parse(run(folder, ...SCRUFF, "module", "build", name, "--json")).diagnostics, []);

    const script = join(folder, name, `${name}_test.ruff`);
    const expected = readFileSync(script, "utf8").match(/(?<=# expect: ).*\n/g);
    assert.equal(run(folder, ...SCRUFF, "--untrusted", script), expected.join(""));
  });
}
