import { cpSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { describe, expect, onTestFinished, test } from "vitest";
import { serve } from "../browser/chromium.js";
import { describeInChromium } from "../browser/support.js";
import { attempt, run, tool, write } from "../install/project.js";
import { FIREFOX, resultsInFirefox } from "./firefox.js";
import {
  hostFile,
  inBoth,
  missingPart,
  project,
  RESULTS,
  resultsAt,
  SERVER_RESULTS,
  startServer,
  webpack,
} from "./support.js";

/** No `eval`, no blob: and no data:. */
const STRICT = { "Content-Security-Policy": "default-src 'self'; script-src 'self' 'wasm-unsafe-eval'" };
const ISOLATED = {
  "Cross-Origin-Opener-Policy": "same-origin",
  "Cross-Origin-Embedder-Policy": "require-corp",
};
const VITES = [
  [7, hostFile("vite7/bin/vite.js")],
  [8, tool("vite/bin/vite.js")],
];
const PAGE = '<!doctype html><script type="module" src="./main.js"></script>';

async function site(folder, headers) {
  const { url, close } = await serve(folder, headers);
  onTestFinished(close);
  return url;
}

/** The application and a copy of the package's folder, or the package's address, with nothing built. */
function unbundled(name, scruff = "./scruff/") {
  const folder = join(project, "sites", name);
  cpSync(join(project, "node_modules/scruff/dist/browser"), join(folder, "scruff"), { recursive: true });
  cpSync(join(project, "compiled/web"), join(folder, "compiled/web"), { recursive: true });
  const read = (file) => readFileSync(join(project, file), "utf8");
  write(folder, {
    "index.html": PAGE,
    "main.js": read("page.js"),
    "exercise.js": read("exercise.js").replace('"scruff"', JSON.stringify(`${scruff}index.js`)),
  });
  return folder;
}

// CI must have Firefox, so there these run and fail.
test.runIf(FIREFOX || process.env.CI).for([
  ["strict", STRICT],
  ["isolated", ISOLATED],
])("a page in Firefox: %s", async ([name, headers]) => {
  expect(await resultsInFirefox(unbundled(`firefox-${name}`), headers)).toEqual(inBoth(RESULTS));
});

describeInChromium("pages", (browser) => {
  const resultsIn = async (folder, headers) => resultsAt(browser(), await site(folder, headers));

  test('a plain <script type="module">, under a strict policy', async () => {
    expect(await resultsIn(unbundled("plain"), STRICT)).toEqual(inBoth(RESULTS));
  });

  test("the same from another origin, as from a CDN", async () => {
    const cdn = await site(join(project, "node_modules/scruff/dist/browser"), {
      "Access-Control-Allow-Origin": "*",
    });
    expect(await resultsIn(unbundled("cdn", cdn))).toEqual(inBoth(RESULTS));
  });

  test("a missing part names itself and the remedy", async () => {
    const folder = unbundled("damaged");
    for (const part of ["yaml", "mozjpeg_dec.base64", "hash.base64"])
      rmSync(join(folder, `scruff/parts/${part}.js`));
    const lacking = {
      yaml: missingPart("yaml"),
      images: missingPart("mozjpeg_dec.wasm"),
      bundledModule: missingPart("hash.wasm"),
    };
    const expected = { ...RESULTS, ...lacking, compiled: expect.stringMatching(/^IO: Part of Scruff/) };
    expect(await resultsIn(folder)).toEqual(inBoth(expected));

    rmSync(join(folder, "scruff/parts/scruff-sandbox-worker.js"));
    const noWasm = expect.stringContaining("'wasm-unsafe-eval'");
    expect(await resultsIn(folder, { "Content-Security-Policy": "default-src 'self'" })).toMatchObject({
      build: { script: RESULTS.script, ownModule: noWasm, images: noWasm, sqlite: noWasm },
      buildSandbox: expect.stringMatching(
        /^IO: .*the sandbox's worker\. Serve scruff-sandbox-worker\.js .* blob:/,
      ),
    });
  });

  test.for(VITES)("Vite %i builds, for a strict policy too", async ([version, vite]) => {
    const { status, stderr } = attempt(
      process.execPath,
      [vite, "build", "--base=./", `--outDir=vite${version}`],
      project,
    );
    expect(status, stderr).toBe(0);
    expect(stderr).not.toMatch(/externalized|eval/);
    expect(await resultsIn(join(project, `vite${version}`), STRICT)).toEqual(inBoth(RESULTS));
  });

  test.for(VITES)("Vite %i in development", async ([, vite]) => {
    const url = await startServer((port) => [
      process.execPath,
      vite,
      "--host=127.0.0.1",
      `--port=${port}`,
      "--force",
    ]);
    expect(await resultsAt(browser(), url)).toEqual(inBoth(RESULTS));
  });

  test("webpack, for a strict policy too", async () => {
    const folder = join(project, "sites/webpack");
    await webpack("page.js", "web", folder);
    write(folder, { "index.html": PAGE.replace('type="module"', "") });
    expect(await resultsIn(folder, STRICT)).toEqual(inBoth(RESULTS));
  });

  test("esbuild, which copies no files", async () => {
    const folder = join(project, "sites/esbuild");
    await build({ entryPoints: [join(project, "page.js")], outfile: join(folder, "main.js"), bundle: true });
    write(folder, { "index.html": PAGE });
    expect(await resultsIn(folder)).toEqual(inBoth(RESULTS));
  });

  describe.each(["--turbopack", "--webpack"])(
    "Next.js with %s, in a client component and in a route",
    (bundler) => {
      const next = hostFile("next/dist/bin/next");

      async function expectToServe(...command) {
        const url = await startServer((port) => [
          process.execPath,
          next,
          ...command,
          "-H",
          "127.0.0.1",
          "-p",
          port,
        ]);
        expect(await (await fetch(`${url}api`)).json()).toEqual(inBoth(SERVER_RESULTS));
        expect(await resultsAt(browser(), url)).toEqual(inBoth(RESULTS));
      }

      test("built", async () => {
        expect(run(process.execPath, [next, "build", bundler], project)).not.toMatch(/node_modules.scruff/);
        await expectToServe("start");
      });

      test("in development", () => expectToServe("dev", bundler));
    },
  );
});
