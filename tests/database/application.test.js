// What databases must not do to the application around them, such as drop the locks of a SQLite of its own.
import { once } from "node:events";
import { closeSync, existsSync, openSync, readdirSync, readlinkSync } from "node:fs";
import { join } from "node:path";
import { Worker } from "node:worker_threads";
import { build } from "esbuild";
import koffi from "koffi";
import { expect, onTestFinished, test } from "vitest";
import { terminable } from "../../runtime/host/node/termination.ts";
import { folderWith, ROOT } from "../support/run.js";
import { prepared, scruff } from "./support.js";

const F_SETLK = 6;
const onLinux = test.runIf(process.platform === "linux");

/** Takes the lock of a reader, and gives the function that drops it. */
function holdAsReader(path) {
  const descriptor = openSync(path, "r");
  const flock = new BigInt64Array([0n, 0x4000_0002n, 510n, 0n]);
  expect(koffi.load(null).func("int fcntl(int, int, void *)")(descriptor, F_SETLK, flock)).toBe(0);
  return () => closeSync(descriptor);
}

const descriptorsOf = (path) =>
  readdirSync("/proc/self/fd").filter(
    (name) => existsSync(`/proc/self/fd/${name}`) && readlinkSync(`/proc/self/fd/${name}`) === path,
  ).length;

onLinux("closing a connection keeps the application's locks, and piles up no descriptors", async () => {
  const { path, other } = await prepared("delete");
  const release = holdAsReader(path);
  const ask = await scruff(path);
  expect(await ask("INSERT INTO t VALUES (2)")).toBe("database is locked");
  const reopen = 'for i in range(20) { db_close(db_connect("sqlite", args()[0])) }';
  await ask.runtime.run(`db_close(db)\n${reopen}`);
  expect([await other("INSERT INTO t VALUES (2)"), descriptorsOf(path)]).toEqual(["database is locked", 2]);
  release();
  await ask.runtime.run(reopen);
  expect([await other("INSERT INTO t VALUES (2)"), descriptorsOf(path)]).toEqual([[], 0]);
});

onLinux("a sandbox refuses a file whose locks the end of its worker would drop", async () => {
  const { path, other } = await prepared("delete");
  onTestFinished(holdAsReader(path));
  await expect(scruff(path, { sandbox: {} })).rejects.toThrow("has it open through another SQLite");
  expect(await other("INSERT INTO t VALUES (2)")).toBe("database is locked");
});

onLinux("descriptors are not kept for the sake of a script's own locks", async () => {
  const { path } = await prepared("delete");
  const ask = await scruff(path);
  await ask("BEGIN IMMEDIATE");
  await ask.runtime.run('map(map(range(100), func(i) { return db_connect("sqlite", args()[0]) }), db_close)');
  expect(descriptorsOf(path)).toBeLessThan(20);
});

test("a worker is not terminated while it loads an add-on", async () => {
  const folder = folderWith({
    "worker.mjs": `import { parentPort, workerData } from "node:worker_threads";
      import { uninterrupted } from "./termination.mjs";
      uninterrupted(() => {
        parentPort.postMessage("loading");
        Atomics.wait(workerData, 0, 0, 300);
        workerData[0] = 1;
      });
      for (;;);`,
  });
  const entryPoints = [join(ROOT, "runtime/host/node/termination.ts")];
  await build({
    entryPoints,
    outfile: join(folder, "termination.mjs"),
    bundle: true,
    format: "esm",
    platform: "node",
  });
  const workerData = new Int32Array(new SharedArrayBuffer(4));
  const { worker, terminate } = terminable(() => new Worker(join(folder, "worker.mjs"), { workerData }));
  await once(worker, "message");
  terminate();
  await once(worker, "exit");
  expect(workerData[0]).toBe(1);
});
