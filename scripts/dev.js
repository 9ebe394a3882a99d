// Serves the playground, and reloads it as its source changes. Arguments go to Vite: `npm run dev -- --port 8080`.
await import("./install-if-needed.js");
await import("./build-modules.js");
await import("./build-runtime.js");
process.argv.splice(2, 0, "browser-demo");
await import(new URL("bin/vite.js", import.meta.resolve("vite/package.json")));
