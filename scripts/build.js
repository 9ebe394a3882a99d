// Builds dist/. With arguments, only the named steps run: `node scripts/build.js runtime`.
const steps = {
  modules: () => import("./build-modules.js"),
  runtime: () => import("./build-runtime.js"),
  types: () => import("./build-types.js"),
  playground: () => import("./build-playground.js"),
};

const asked = process.argv.slice(2);
const unknown = asked.find((name) => !Object.hasOwn(steps, name));
if (unknown) {
  console.error(`No build step '${unknown}'. The steps are: ${Object.keys(steps).join(", ")}.`);
  process.exit(2);
}
for (const name of asked.length > 0 ? asked : Object.keys(steps)) await steps[name]();
