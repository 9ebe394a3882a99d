// Everyday loops that turn quadratic when a copy or a scan hides in them. Each takes its size as an argument.
import { readdirSync, readFileSync } from "node:fs";
import { RuntimeBuilder } from "scruff";
import { median, medianMs } from "./timing.js";

const FOLDER = new URL("growth/", import.meta.url);
const SMALL = 20_000;
/** A hidden copy gives 100. Caches and the garbage collector give up to about 30, in plain JavaScript too. */
const LINEAR = 35;

function time(name, source, size) {
  return medianMs(3, async () => {
    let output = "";
    const runtime = await new RuntimeBuilder()
      .withArgs([`${size}`])
      .withLimits({ timeoutMs: Infinity, maxMemoryMb: Infinity })
      .withOutput((text) => (output += text))
      .build();
    await runtime.run(source);
    runtime.dispose();
    if (output.includes("false")) throw new Error(`Wrong result for ${name}`);
  });
}

export async function measure() {
  const ratios = [];
  console.log("| Loop | Ten times the size |\n| --- | ---: |");
  for (const name of readdirSync(FOLDER)) {
    const source = readFileSync(new URL(name, FOLDER), "utf8");
    const large = await time(name, source, 10 * SMALL);
    ratios.push(large / (await time(name, source, SMALL)));
    console.log(`| ${name} | ${ratios.at(-1).toFixed(1)} |`);
  }
  const linear = ratios.filter((ratio) => ratio <= LINEAR).length;
  return [
    { measure: "Loops that stay linear", value: linear, unit: `of ${ratios.length}`, target: "all" },
    { measure: "Time at ten times the size, median", value: median(ratios), unit: "times" },
    { measure: "Time at ten times the size, worst", value: Math.max(...ratios), unit: "times" },
  ];
}
