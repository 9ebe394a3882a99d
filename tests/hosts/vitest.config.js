import { defineConfig } from "vitest/config";

// `npm run test:hosts`. The files are not named *.test.js, so that `npm test` leaves them out.
export default defineConfig({
  test: {
    include: ["tests/hosts/*.check.js"],
    globalSetup: "tests/hosts/install.js",
    maxWorkers: 1,
    testTimeout: 600_000,
    hookTimeout: 600_000,
  },
});
