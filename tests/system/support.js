import { once } from "node:events";
import { createServer } from "node:http";
import { createServer as createTcpServer } from "node:net";
import { expect, onTestFinished } from "vitest";
import { folderWith, runScript } from "../support/run.js";

/** Runs a script in an embedded runtime. `args` reach it through `args()`, so no path needs quoting. */
export function run(source, { grants = {}, limits = {}, args = [], files } = {}) {
  return runScript(source, (builder) => {
    builder
      .withGrants(grants)
      .withLimits({ timeoutMs: 60_000, ...limits })
      .withArgs(args.map(String));
    if (files) builder.withFiles(files);
  });
}

/** The lines that a script prints. It must succeed. */
export async function linesFrom(source, options) {
  const { stdout, error } = await run(source, options);
  expect(error?.report).toBeUndefined();
  return stdout.trimEnd().split("\n");
}

export async function errorFrom(source, options) {
  const { stdout, error } = await run(source, options);
  expect(error, `it succeeded, and printed: ${stdout}`).toBeDefined();
  return error;
}

export const FILES = { "fs-read": true, "fs-write": true, "fs-delete": true };

/** A new folder, and the options that give it to a script as `args()[0]`. */
export function inFolder(files, grants = FILES) {
  const folder = folderWith(files);
  return { folder, args: [folder], grants };
}

/** Starts a server on loopback for the length of the test, and gives its port. */
export async function listen(server) {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => {
    server.close();
    server.closeAllConnections?.();
  });
  return server.address().port;
}

/** Gives the server's URL. The handler gets each request's body as text. */
export async function serve(handler) {
  const server = createServer(async (request, response) => {
    const chunks = await request.toArray();
    handler(request, response, Buffer.concat(chunks).toString());
  });
  return `http://127.0.0.1:${await listen(server)}`;
}

export async function freePort() {
  const server = createTcpServer();
  const port = await listen(server);
  await once(server.close(), "close");
  return port;
}
