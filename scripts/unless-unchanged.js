import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";

export const CACHE = "node_modules/.cache/scruff";

function filesIn(path) {
  if (!statSync(path).isDirectory()) return [path];
  return readdirSync(path)
    .sort()
    .flatMap((name) => filesIn(join(path, name)));
}

/** Does the work that writes the folder `output`, unless it was last done on the same `inputs` (files and folders). */
export async function unlessUnchanged(inputs, output, work) {
  const hash = createHash("sha256");
  for (const file of inputs.flatMap(filesIn)) hash.update(`${file}\0`).update(readFileSync(file));
  const digest = hash.digest("hex");
  const stamp = join(CACHE, `${output.replaceAll("/", "-")}.sha256`);
  if (existsSync(output) && existsSync(stamp) && readFileSync(stamp, "utf8") === digest) return;
  rmSync(stamp, { force: true });
  rmSync(output, { recursive: true, force: true });
  await work();
  mkdirSync(CACHE, { recursive: true });
  writeFileSync(stamp, digest);
}
