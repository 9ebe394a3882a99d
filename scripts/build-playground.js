// Builds browser-demo/dist from the runtime's browser bundle, as any user's project would.
import { unlessUnchanged } from "./unless-unchanged.js";

const sources = ["index.html", "manual.html", "src", "vite.config.js"].map((path) => `browser-demo/${path}`);

await unlessUnchanged(
  [...sources, "dist/browser", "examples", "docs", "README.md", "package-lock.json"],
  "browser-demo/dist",
  async () => {
    if (process.stderr.isTTY) console.error("Building the playground");
    const { build } = await import("vite");
    await build({ configFile: "browser-demo/vite.config.js", logLevel: "warn" });
  },
);
