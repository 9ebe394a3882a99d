import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, dirname, join, parse } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";
import { compileCached } from "../../scripts/compile-cached.js";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const cli = join(root, "dist/node/cli.js");

const scratch = mkdtempSync(join(tmpdir(), "scruff-sdk-"));
afterAll(() => rmSync(scratch, { recursive: true, force: true }));

/** A new folder that holds these files, by relative path. */
export function folderWith(files = {}) {
  const folder = mkdtempSync(join(scratch, "case-"));
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents);
  }
  return folder;
}

export function compileSource(file, text) {
  return compileCached(parse(file).name, { [file]: text });
}

/** `path` is relative to the project. */
export function compileFile(path) {
  return compileSource(basename(path), readFileSync(join(root, path)));
}

export function node(cwd, ...args) {
  const { status, stdout, stderr } = spawnSync(process.execPath, args, {
    cwd,
    encoding: "utf8",
    timeout: 110_000,
  });
  return { status, stdout, stderr };
}

export function scruff(cwd, ...args) {
  return node(cwd, cli, ...args);
}

/** What a script's `# expect:` comments say that it prints. */
export function expectedOutput(script) {
  return Array.from(script.matchAll(/# expect: (.*)$/gm), ([, line]) => `${line}\n`).join("");
}
