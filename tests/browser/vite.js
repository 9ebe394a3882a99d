import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { ROOT } from "../support/run.js";

/** Builds a page as a user's project would be built: by Vite, with no configuration. */
export async function buildPage(project, folder) {
  const args = ["node_modules/vite/bin/vite.js", "build", project, "--base=./", "--outDir", folder];
  await promisify(execFile)(process.execPath, args, {
    cwd: ROOT,
    env: { ...process.env, NODE_ENV: "production" },
  });
}
