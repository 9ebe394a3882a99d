// Playwright drives only its own build of Firefox. So the page reports by asking its server for an address.
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { appendFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished, vi } from "vitest";
import { serve } from "../browser/chromium.js";
import { write } from "../install/project.js";

export const FIREFOX = ["firefox-esr", "firefox"].find((name) => spawnSync(name, ["--version"]).status === 0);

const REPORT = `
const reporter = setInterval(() => {
  if (!globalThis.results) return;
  clearInterval(reporter);
  fetch("results/" + encodeURIComponent(JSON.stringify(globalThis.results)));
}, 100);`;

/** With these, it reaches nothing but loopback. */
const OFFLINE = {
  "network.dns.disabled": true,
  "network.proxy.type": 0,
  "network.captive-portal-service.enabled": false,
  "network.connectivity-service.enabled": false,
};

/** What the folder's main.js leaves in `results`. */
export async function resultsInFirefox(folder, headers) {
  appendFileSync(join(folder, "main.js"), REPORT);
  const { url, requested, close } = await serve(folder, headers);
  const profile = mkdtempSync(join(tmpdir(), "scruff-firefox-"));
  const settings = Object.entries(OFFLINE).map(([name, value]) => `user_pref("${name}", ${value});\n`);
  write(profile, { "user.js": settings.join("") });
  const firefox = spawn(FIREFOX, ["--headless", "--no-remote", "--profile", profile, url], {
    env: { ...process.env, HOME: profile },
    stdio: "ignore",
  });
  const ended = once(firefox, "exit");
  onTestFinished(async () => {
    firefox.kill();
    await ended;
    close();
    rmSync(profile, { recursive: true, force: true, maxRetries: 5 });
  });
  const report = await vi.waitUntil(() => requested.find((path) => path.includes("/results/")), {
    timeout: 180_000,
    interval: 200,
  });
  return JSON.parse(decodeURIComponent(report.split("/results/")[1]));
}
