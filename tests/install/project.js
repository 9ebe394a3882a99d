// A project outside the checkout, with the packed package installed in it.
import { spawnSync } from "node:child_process";
import { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const readJson = (name) => JSON.parse(readFileSync(join(ROOT, name), "utf8"));
export const tool = (path) => join(ROOT, "node_modules", path);

/** What npm and Vitest say about the checkout must not reach the project's tools, and no tool may phone home. */
export const environment = {
  ...Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^npm_(package|config_local_prefix)|^NODE_(ENV|PATH)$/.test(name),
    ),
  ),
  DENO_NO_UPDATE_CHECK: "1",
  DO_NOT_TRACK: "1",
  NEXT_TELEMETRY_DISABLED: "1",
  NO_COLOR: "1",
  WRANGLER_HIDE_BANNER: "true",
  WRANGLER_SEND_ERROR_REPORTS: "false",
  WRANGLER_SEND_METRICS: "false",
};

export function write(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), typeof content === "string" ? content : JSON.stringify(content));
  }
}

export function attempt(command, args, cwd) {
  const shell = command === "npm" && process.platform === "win32";
  return spawnSync(command, args, { cwd, env: environment, shell, encoding: "utf8", timeout: 600_000 });
}

export function run(command, args, cwd) {
  const { stdout, stderr, status, error } = attempt(command, args, cwd);
  if (status !== 0) throw error ?? new Error(`${command} ${args.join(" ")} failed:\n${stdout}${stderr}`);
  return stdout;
}

/** From a copy without scripts, since `prepare` would rebuild dist/ under the other tests. */
function pack(scratch) {
  const copy = join(scratch, "checkout");
  const manifest = { ...readJson("package.json"), scripts: {} };
  for (const top of new Set(manifest.files.map((pattern) => pattern.split("/")[0]))) {
    if (existsSync(join(ROOT, top))) cpSync(join(ROOT, top), join(copy, top), { recursive: true });
  }
  write(copy, { "package.json": manifest });
  run("npm", ["pack", "--pack-destination=.."], copy);
  return `file:../scruff-${manifest.version}.tgz`;
}

/** It also writes in the folder that holds `project`. */
export function installPacked(project) {
  const dependencies = { scruff: pack(dirname(project)) };
  // The checkout's own versions are in npm's cache already, so the install needs no network.
  const locked = Object.entries(readJson("package-lock.json").packages).filter(([, { dev }]) => !dev);
  write(project, {
    "package.json": { private: true, type: "module", dependencies },
    "package-lock.json": { lockfileVersion: 3, packages: { ...Object.fromEntries(locked), "": {} } },
  });
  run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund"], project);
}
