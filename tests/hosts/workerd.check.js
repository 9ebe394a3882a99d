// Wrangler bundles each worker as it would for Cloudflare, and the real workerd runs that.
import { readdirSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, test } from "vitest";
import { run, write } from "../install/project.js";
import { hostFile, NEWER_NODE, project, RESULTS, startServer } from "./support.js";

const wrangler = hostFile("wrangler/bin/wrangler.js");
const workerd = createRequire(wrangler)("workerd").default;
const example = join(project, "example");

/** It stands in for the whole network. */
const ECHO = "export default { fetch: (request) => new Response(request.url) }";

/** With the example's settings. */
async function deploy(entry) {
  const folder = join(project, "workers", entry);
  run(
    NEWER_NODE,
    [wrangler, "deploy", join(project, entry), "--config=wrangler.json", "--dry-run", "--outdir", folder],
    example,
  );
  const { compatibility_date } = createRequire(import.meta.url)(join(example, "wrangler.json"));
  const date = `compatibilityDate = "${compatibility_date}"`;
  const modules = [
    ["esModule", ".js"],
    ["wasm", ".wasm"],
  ].flatMap(([type, ending]) =>
    readdirSync(folder)
      .filter((name) => name.endsWith(ending))
      .map((name) => `(name = "${name}", ${type} = embed "${name}")`),
  );
  write(folder, {
    "config.capnp": `using Workerd = import "/workerd/workerd.capnp";
      const config :Workerd.Config = (
        services = [(name = "main", worker = (modules = [${modules}], ${date}, globalOutbound = "echo")),
          (name = "echo", worker = (modules = [(name = "echo", esModule = "${ECHO}")], ${date}))],
        sockets = [(name = "http", http = (), service = "main")],
      );`,
  });
  return startServer(
    (port) => [workerd, "serve", "config.capnp", `--socket-addr=http=127.0.0.1:${port}`],
    folder,
  );
}

test("scripts, bundled modules and the library need no compiling, and the rest says why not", async () => {
  expect(await (await fetch(await deploy("edge.js"))).json()).toEqual({
    build: {
      ...RESULTS,
      ownModule: expect.stringMatching(/^INVALID_MODULE: Cannot load adder.wasm: .*`scruff compile`/),
      sqlite: expect.stringMatching(/^IO: .*sqlite.*workerd forbids/),
    },
    http: { get: "http://127.0.0.1/echo" },
    buildSandbox: expect.stringMatching(/^OPERATION_NOT_SUPPORTED: workerd has no threads.*build\(\)/),
  });
});

test("the example answers, and its limits hold inside its module", async () => {
  const url = await deploy("example/worker.js");
  const ask = async (query) => {
    const response = await fetch(url + query);
    return [response.status, await response.text()];
  };
  expect(await ask("?limit=100000")).toEqual([200, "# Primes\n\nThere are 9592 below 100000.\n"]);
  expect(await ask("?limit=9000000000000")).toEqual([500, expect.stringMatching(/^FUEL_LIMIT/)]);
  expect(await ask("")).toEqual([200, "# Primes\n\nThere are 168 below 1000.\n"]);
});
