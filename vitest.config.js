import { availableParallelism } from "node:os";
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
    // Vitest would leave one core idle, which on two cores doubles the time. CI prefers a calm machine.
    maxWorkers: process.env.CI ? 1 : Math.min(availableParallelism(), 4),
    reporters: ["dot"],
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
