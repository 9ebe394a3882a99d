import assert from "node:assert/strict";
import { test } from "node:test";
import { createTestRuntime } from "scruff/testing";

const modules = new URL("modules", import.meta.url);

test("div divides, and refuses zero", async () => {
  const runtime = await createTestRuntime(modules);
  assert.equal(await runtime.run("import session\nreturn session.div(10, 2)"), 5);
  await assert.rejects(runtime.run("session.div(1, 0)"), { kind: "BASIC", message: "div by zero" });
});

test("current_user reads a global once it is granted", async () => {
  const runtime = await createTestRuntime(modules, (builder) =>
    builder.withModuleOptions("session", { grants: { vm: ["user"] } }),
  );
  await runtime.run('import session\nuser := "grace"\nprint(session.current_user())');
  assert.equal(runtime.output, "grace\n");
});
