import { execFile } from "node:child_process";
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { onTestFinished } from "vitest";
import { RuntimeBuilder } from "scruff";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));
export const CLI = join(ROOT, "dist/node/cli.cjs");

/** A folder with these files in it, removed when the test ends. */
export function folderWith(files = {}) {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "scruff-")));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), content);
  }
  return folder;
}

/** Runs the built command line, and gives `{ stdout, stderr, status }`. */
export function runCli(args, { input = "", env, ...options } = {}) {
  return new Promise((resolve) => {
    const settings = { timeout: 100_000, maxBuffer: 2 ** 28, env: { ...process.env, ...env }, ...options };
    const child = execFile(process.execPath, [CLI, ...args], settings, (_, stdout, stderr) =>
      resolve({ stdout, stderr, status: child.exitCode ?? child.signalCode }),
    );
    child.stdin.on("error", () => {}).end(input);
  });
}

/** Runs source in a new embedded runtime, and gives `{ stdout, stderr, value, error }`. */
export async function runScript(source, configure = () => {}) {
  const result = { stdout: "", stderr: "" };
  const builder = new RuntimeBuilder().withOutput((text, stream) => (result[stream] += text));
  configure(builder);
  const runtime = await builder.build();
  try {
    result.value = await runtime.run(source);
  } catch (error) {
    result.error = error;
  }
  await runtime.dispose();
  return result;
}
