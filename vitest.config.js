import { fileURLToPath } from "node:url";
import { defineConfig } from "vitest/config";

export default defineConfig({
  resolve: {
    alias: { "#platform": fileURLToPath(new URL("runtime/host/node/platform.ts", import.meta.url)) },
  },
  test: {
    include: ["tests/**/*.test.js"],
    // The build is tested as Node runs it, not as Vite would rewrite it.
    server: { deps: { external: [/\/dist\//] } },
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
