import { spawn } from "node:child_process";
import { once } from "node:events";
import { createRequire } from "node:module";
import { connect, createServer } from "node:net";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { promisify } from "node:util";
import { expect, inject, onTestFinished } from "vitest";
import { environment } from "../install/project.js";

export const { hosts, project } = inject("folders");
export const hostFile = (path) => join(hosts, "node_modules", path);
export const NEWER_NODE = hostFile("newer-node/bin/node");

/** What app/exercise.js gives for each way to build a runtime. */
export const RESULTS = {
  script: 499_500,
  task: 7,
  bundledModule: 3_421_780_262,
  ownModule: 42,
  yaml: { a: [1, 2] },
  toml: { a: 1 },
  regex: "a-b-",
  images: Array(4).fill([8, true, true]),
  crypto: ["d41d8cd98f00b204e9800998ecf8427e", true, "text", false, 3, "function"],
  zip: 1,
  sqlite: [{ n: 42 }],
  compiled: { body: "# Primes\n\nThere are 25 below 100.\n", etag: "3804078193" },
};
export const SERVER_RESULTS = { ...RESULTS, subprocess: "hello", databaseFile: [{ n: 0 }] };

export const missingPart = (name) =>
  expect.stringMatching(`^IO: Part of Scruff could not be loaded: \\S*${name}\\. .*deployed$`);

export const inBoth = (results) => ({ build: results, buildSandbox: results });

async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}

/** Starts the server that `commandFor(port)` names, until the test ends, and gives its address once it listens. */
export async function startServer(commandFor, cwd = project) {
  const port = await freePort();
  const [command, ...args] = commandFor(port);
  const child = spawn(command, args, {
    cwd,
    env: environment,
    stdio: ["ignore", "pipe", "pipe"],
    detached: true,
  });
  // A development server has children of its own, and this ends its whole group.
  onTestFinished(() => void (child.exitCode ?? child.signalCode ?? process.kill(-child.pid, "SIGKILL")));
  let log = "";
  for (const stream of [child.stdout, child.stderr]) stream.on("data", (text) => (log += text));
  while (!(await isListening(port))) {
    if (child.exitCode !== null || child.signalCode) throw new Error(`${command} ended:\n${log}`);
    await setTimeout(100);
  }
  return `http://127.0.0.1:${port}/`;
}

async function isListening(port) {
  const socket = connect(port, "127.0.0.1");
  return once(socket, "connect")
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** What a page leaves in `results`. It may reload meanwhile, as under Vite's development server. */
export async function resultsAt(browser, url) {
  const page = await browser.newPage();
  onTestFinished(() => page.close());
  const crashed = new Promise((_, reject) => page.on("pageerror", reject));
  const results = page
    .goto(url, { timeout: 0 })
    .then(() => page.waitForFunction(() => globalThis.results, null, { timeout: 0, polling: 100 }));
  return (await Promise.race([results, crashed])).jsonValue();
}

/** Bundles for production, and fails at any warning but those about size. Minifying would only take time. */
export async function webpack(entry, target, path) {
  const stats = await promisify(createRequire(import.meta.url)(hostFile("webpack")))({
    context: project,
    entry: `./${entry}`,
    mode: "production",
    target,
    output: { path },
    optimization: { minimize: false },
    performance: false,
  });
  if (stats.hasErrors() || stats.hasWarnings()) throw new Error(stats.toString("errors-warnings"));
}
