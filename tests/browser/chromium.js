import { createReadStream, existsSync, statSync } from "node:fs";
import { createServer } from "node:http";
import { delimiter, extname, join } from "node:path";
import { chromium } from "playwright-core";

/** The shell opens a page in half the time. */
const NAMES = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome", "chrome.exe"];
const TYPES = {
  ".html": "text/html",
  ".js": "text/javascript",
  ".css": "text/css",
  ".svg": "image/svg+xml",
  ".wasm": "application/wasm",
};

/** SCRUFF_CHROMIUM, or the first on the PATH. */
export const executablePath = (
  process.env.SCRUFF_CHROMIUM
    ? [process.env.SCRUFF_CHROMIUM]
    : NAMES.flatMap((name) => process.env.PATH.split(delimiter).map((folder) => join(folder, name)))
).find((path) => existsSync(path));

/** The shell does not catch the signal from a load out of bounds, so any module that made one would crash the page. */
const SHELL_FLAGS = /headless.shell/.test(executablePath) ? ["--js-flags=--wasm-enforce-bounds-checks"] : [];

/** A browser that can reach loopback and nothing else. */
export function launch(flags = []) {
  const args = [
    ...SHELL_FLAGS,
    ...flags,
    "--disable-background-networking",
    "--no-proxy-server",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
  ];
  return chromium.launch({ executablePath, args });
}

/** A plain static host on loopback, with the folder under a sub-path. */
export async function serve(folder, headers = {}) {
  const base = "/some/where/";
  const requested = [];
  const server = createServer((request, response) => {
    const { pathname } = new URL(request.url, "http://127.0.0.1");
    const file = join(folder, pathname.slice(base.length) || "index.html");
    requested.push(pathname);
    if (!pathname.startsWith(base) || !statSync(file, { throwIfNoEntry: false })?.isFile())
      return response.writeHead(404).end();
    response.writeHead(200, {
      "Content-Type": TYPES[extname(file)] ?? "application/octet-stream",
      ...headers,
    });
    createReadStream(file).pipe(response);
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  const close = () => server.close().closeAllConnections();
  return { url: `http://127.0.0.1:${server.address().port}${base}`, requested, close };
}
