// Files and lines, from what Clang really writes.
import { buildModule } from "scruff/toolchain";
import { beforeAll, describe, expect, test } from "vitest";
import { NO_LIMITS, withModule } from "./run.js";

const files = {
  "lib/share/share.h": `static inline int per_head(int heads) {
    return 100 / heads;
  }`,
  "m.c": `#include <string.h>
    #include "share/share.h"
    #define EXPORT(name) __attribute__((export_name(#name))) name
    int EXPORT(share)(int heads) {
      for (int i = 0; i < 3; i++) heads *= 2;
      return per_head(heads) + 1;
    }
    int EXPORT(measure)(const char *text) { return strlen(text); }
    int EXPORT(descend)(int n) { volatile char block[4000]; block[0] = n; return descend(n + 1) + block[0]; }
    void EXPORT(spin)(void) {
      for (volatile int i = 0;; i = 0) {}
    }`,
};
let wasm;

beforeAll(async () => {
  const built = await buildModule({ name: "m", files, debug: true });
  expect(built.diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  wasm = built.wasm;
});

const errorOf = async (script, limits) => (await withModule(wasm, script, { limits })).error;

describe.each([
  ["with limits", {}],
  ["without limits", NO_LIMITS],
])("%s", (_, limits) => {
  test("each call has its file, line and column", async () => {
    expect((await errorOf("m.share(0)", limits)).moduleStack).toEqual([
      "at per_head (lib/share/share.h:2:16)",
      "at share (m.c:6:14)",
    ]);
  });

  test("a null pointer stops it, inside C's library too", async () => {
    expect((await errorOf("m.measure(0)", limits)).report).toMatch(
      /null pointer[^]*at strlen .*\n +at measure \(m.c:8:/,
    );
  });

  test("a full stack is not taken for a null pointer", async () => {
    expect((await errorOf("m.descend(0)", limits)).message).toContain("stack overflow");
  });
});

test("a limit shows the line of the loop", async () => {
  expect((await errorOf("m.spin()", { fuel: 1e5 })).moduleStack).toEqual([
    expect.stringContaining("at spin (m.c:11:"),
  ]);
});
