// Lets `npm start` and `npm test` work alone on a fresh clone.
import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";

if (!existsSync("node_modules/.package-lock.json")) {
  const args = [process.env.npm_execpath, "ci", "--ignore-scripts", "--include=dev"];
  process.exit(spawnSync(process.execPath, args, { stdio: "inherit" }).status ?? 1);
}
