import { cpSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { expect, onTestFinished, test } from "vitest";
import { run } from "../install/project.js";
import { hostFile, inBoth, missingPart, NEWER_NODE, project, SERVER_RESULTS, webpack } from "./support.js";

/** A folder with no node_modules in it or above it. */
function farAway() {
  const folder = mkdtempSync(join(tmpdir(), "scruff-far-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

const resultsOf = (file, folder) => JSON.parse(run(process.execPath, [file], folder));

test.for([
  ["Node", process.execPath],
  ["a newer Node", NEWER_NODE],
  ["Bun", hostFile("bun/bin/bun.exe"), "--no-install"],
  ["Deno", process.execPath, hostFile("deno/bin.cjs"), "run", "--allow-all", "--cached-only"],
])("%s", ([, command, ...args]) => {
  expect(JSON.parse(run(command, [...args, "server.js"], project))).toEqual(inBoth(SERVER_RESULTS));
});

test.for([
  ["cjs", "server.cjs"],
  ["esm", "server.mjs"],
])("a server that esbuild bundles as %s, away from node_modules", async ([format, file]) => {
  const folder = farAway();
  const { warnings } = await build({
    entryPoints: [join(project, "server.js")],
    outfile: join(folder, file),
    bundle: true,
    minify: format === "esm",
    platform: "node",
    format,
  });
  expect(warnings).toEqual([]);
  const databaseFile = expect.stringMatching(/^OPERATION_NOT_SUPPORTED: .*koffi.*npm install koffi/);
  expect(resultsOf(file, folder)).toEqual(inBoth({ ...SERVER_RESULTS, databaseFile }));

  for (const name of ["koffi", "@koromix"])
    cpSync(join(project, "node_modules", name), join(folder, "node_modules", name), { recursive: true });
  expect(resultsOf(file, folder)).toEqual(inBoth(SERVER_RESULTS));
});

test("a missing part names itself and the remedy", () => {
  const folder = farAway();
  for (const path of [
    "node_modules/scruff",
    "compiled",
    "package.json",
    "exercise.js",
    "on-server.js",
    "server.js",
  ])
    cpSync(join(project, path), join(folder, path), { recursive: true });
  for (const file of ["yaml.js", "yaml.text.js", "sqlite3.base64.js"])
    rmSync(join(folder, "node_modules/scruff/dist/browser/parts", file));
  const [yaml, sqlite] = ["yaml", "sqlite3.wasm"].map(missingPart);
  const lacking = { yaml, compiled: yaml, sqlite, databaseFile: sqlite };
  expect(resultsOf("server.js", folder)).toEqual(inBoth({ ...SERVER_RESULTS, ...lacking }));
});

test("a server that webpack bundles", async () => {
  const folder = farAway();
  await webpack("server.js", "node", folder);
  expect(resultsOf("main.js", folder)).toEqual(inBoth(SERVER_RESULTS));
});
