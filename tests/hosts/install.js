// Installs the hosts once, in a folder that is kept, and for each run the packed package in a project inside it.
import { cpSync, existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { compileCached } from "../../scripts/compile-cached.js";
import { installPacked, run, write } from "../install/project.js";

const hosts = process.env.SCRUFF_HOSTS ?? join(tmpdir(), "scruff-hosts");
const here = (path) => new URL(path, import.meta.url);

function installHosts() {
  const wanted = readFileSync(here("tools.json"), "utf8");
  const stamp = join(hosts, "installed.json");
  if (existsSync(stamp) && readFileSync(stamp, "utf8") === wanted) return;
  // Wrangler needs a newer Node than Scruff does. The package `node` would fetch this one from a script.
  const { node, ...others } = JSON.parse(wanted);
  const system = { darwin: "bin-darwin", win32: "win" }[process.platform] ?? process.platform;
  const dependencies = { ...others, "newer-node": `npm:node-${system}-${process.arch}@${node}` };
  write(hosts, { "package.json": { private: true, dependencies } });
  run("npm", ["install", "--ignore-scripts", "--prefer-offline", "--no-audit", "--no-fund"], hosts);
  // This puts the binary, which came in a package of its own, in its place.
  run(process.execPath, ["install.js"], join(hosts, "node_modules/bun"));
  writeFileSync(stamp, wanted);
}

export default async function setup({ provide }) {
  installHosts();
  const scratch = mkdtempSync(join(hosts, "run-"));
  const project = join(scratch, "project");
  installPacked(project);
  cpSync(here("app"), project, { recursive: true });

  const example = join(project, "example");
  cpSync(here("../../examples/worker"), example, { recursive: true });
  const source = readFileSync(join(example, "primes.ts"));
  writeFileSync(join(example, "primes.wasm"), await compileCached("primes", { "primes.ts": source }));
  const cli = join(project, "node_modules/scruff/dist/node/cli.cjs");
  const compile = (...args) => run(process.execPath, [cli, "compile", "main.ruff", ...args], example);
  compile("--target", "workerd");
  for (const target of ["web", "workerd"]) compile("--target", target, "--out", `../compiled/${target}`);

  provide("folders", { hosts, project });
  return () => rmSync(scratch, { recursive: true, force: true });
}
