// A note-taking application that lets third-party extensions comment on each note.
//
//   node examples/embedding/app.js [FOLDER]
//
// Each extension is a folder with a main.ruff, and any modules that it imports. It runs in a sandbox of its own,
// with what policy.json allows it. The policy is the application's: an extension cannot grant itself anything.
import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { setTimeout } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { RuntimeBuilder, ScruffError } from "scruff";

const NOTES = ["The quick brown fox", "Walk teh dog"];
const BASE_LIMITS = { timeoutMs: 5000, maxMemoryMb: 32, maxOutputBytes: 10_000 };

const root = process.argv[2] ?? fileURLToPath(new URL("extensions", import.meta.url));
const policy = new Map(
  Object.entries(JSON.parse(await readFile(new URL("policy.json", import.meta.url), "utf8"))),
);

/** What every extension gets from `import app`. The wait stands for a query to the application's database. */
const api = { setting: (key) => setTimeout(1, key === "unit" ? "words" : null) };

async function start(name) {
  const folder = join(root, name);
  const { grants = {}, limits = {}, readsOwnFolder = false } = policy.get(name) ?? {};
  const sandbox = await new RuntimeBuilder()
    .withModule("app", api)
    .withArgs([folder])
    .withGrants({ ...grants, "fs-read": readsOwnFolder && [folder] })
    .withLimits({ ...BASE_LIMITS, ...limits })
    .withOutput((text) => process.stderr.write(text))
    .buildSandbox();
  return { name, sandbox, main: join(folder, "main.ruff") };
}

/** An extension that fails is turned off, and the application carries on. */
async function attempt(extension, work) {
  try {
    return await work();
  } catch (error) {
    if (!(error instanceof ScruffError)) throw error;
    extensions.delete(extension);
    await extension.sandbox.dispose().catch(() => {});
    return `turned off (${error.kind})`;
  }
}

const folders = (await readdir(root, { withFileTypes: true })).filter((entry) => entry.isDirectory());
const extensions = new Set(
  await Promise.all(
    folders
      .map(({ name }) => name)
      .sort()
      .map(start),
  ),
);

for (const extension of extensions) {
  const load = () => extension.sandbox.runFile(extension.main).then(() => "loaded");
  console.log(`${extension.name}: ${await attempt(extension, load)}`);
}
for (const note of NOTES) {
  console.log(`\n"${note}"`);
  const comments = Array.from(extensions, async (extension) => {
    const comment = await attempt(extension, () => extension.sandbox.call("on_note", [note]));
    // What an extension returns is input like any other.
    return `  ${extension.name}: ${typeof comment === "string" ? comment : "no comment"}`;
  });
  for (const line of await Promise.all(comments)) console.log(line);
}
await Promise.allSettled(Array.from(extensions, ({ sandbox }) => sandbox.dispose()));
