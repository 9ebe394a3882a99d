// `npm run bench`, or `npm run bench -- NAME...` for some of the parts.
import { execFileSync } from "node:child_process";
import { cpus } from "node:os";
import { fileURLToPath } from "node:url";

const PARTS = ["workloads", "growth", "boundary", "vec", "new-runtime", "startup", "size", "editor"];
const asked = process.argv.slice(2);

if (asked.some((part) => !PARTS.includes(part))) {
  console.error(`The parts are: ${PARTS.join(", ")}.`);
  process.exit(2);
} else if (asked.length === 1) {
  console.log(`\n## ${asked[0]}\n`);
  const rows = await (await import(`./${asked[0]}.js`)).measure();
  console.log("\n| Measure | Result | Target |\n| --- | ---: | --- |");
  for (const { measure, value, unit, target } of rows)
    console.log(`| ${measure} | ${Number(value.toPrecision(3))} ${unit} | ${target ?? ""} |`);
} else {
  console.log(`Node ${process.versions.node}, ${cpus().length} cores of ${cpus()[0].model}`);
  // What the engine learns from one part must not slow the next.
  for (const part of asked.length > 0 ? asked : PARTS)
    execFileSync(process.execPath, [fileURLToPath(import.meta.url), part], { stdio: "inherit" });
}
