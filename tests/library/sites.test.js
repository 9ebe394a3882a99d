import { expect, test } from "vitest";
import { runScript } from "../support/run.js";

const CONVERT = 'print(await ssg_read_render_and_write_pages(["/in/a.md"], "/out"))';
const FILES = { "/in/a.md": "A", "/out/.keep": "" };
const convertWith = (grants) => runScript(CONVERT, (builder) => builder.withFiles(FILES).withGrants(grants));

test.for([{ "fs-write": true }, { "fs-read": true }, { "fs-read": true, "fs-write": ["/in"] }])(
  "converting files is refused with only %j",
  async (grants) => expect((await convertWith(grants)).error.kind).toBe("PERMISSION_DENIED"),
);

test("a script without the clock learns no durations", async () => {
  expect((await convertWith({ "fs-read": ["/in"], "fs-write": ["/out"] })).stdout).toBe(
    '{"checksum": 61, "files": 1, "read_ms": 0, "render_write_ms": 0}\n',
  );
});

test.for([
  'ssg_build_output_paths("o", 1000000000000)',
  "ssg_build_output_paths(big, 100000)",
  "ssg_render_pages(map(range(100000), func(i) { return big }))",
  'render_layout_native(repeat("{{content}}", 100000), {}, "", "", "", "", big, {})',
  'render_layout_native("", {}, "", "", "", repeat("{{json_ld}}", 100000), "", {"seo_title": big})',
])("%s stops at the memory limit", async (call) => {
  const { error } = await runScript(`big := repeat("x", 100000)\n${call}`, (builder) =>
    builder.withLimits({ maxMemoryMb: 16 }),
  );
  expect(error.kind).toBe("MEMORY_LIMIT");
});
