import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { median } from "./timing.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
/** The targets are stated for these. The others guard against tuning for these alone. */
const SEVEN = ["callbacks", "fib", "mandelbrot", "sieve", "tokenize", "trees", "word_counts"];
const OTHERS = readdirSync(here("workloads"))
  .filter((file) => file.endsWith(".ruff"))
  .map((file) => file.slice(0, -5))
  .filter((name) => !SEVEN.includes(name));

function inNode(engine, extension, runs = 7) {
  return {
    extension,
    runs,
    run: (path) => JSON.parse(execFileSync(process.execPath, [here("run-one.js"), engine, path])),
  };
}

function wholeProcess([command, ...args], extension) {
  const run = (path) => {
    const start = performance.now();
    return {
      output: execFileSync(command, [...args, path], { encoding: "utf8" }),
      ms: performance.now() - start,
    };
  };
  return { extension, runs: 5, run };
}

const installed = (command) =>
  spawnSync(command, ["-v"]).error ? undefined : wholeProcess([command], "lua");

const ENGINES = {
  JavaScript: inNode("js", "js"),
  Scruff: inNode("scruff", "ruff"),
  "Scruff, time and fuel limits": inNode("scruff-timed", "ruff"),
  "Scruff, default limits": inNode("scruff-default", "ruff"),
  "node FILE": wholeProcess([process.execPath], "js"),
  "scruff run FILE": wholeProcess([process.execPath, here("../../dist/node/cli.cjs"), "run"], "ruff"),
  LuaJIT: installed("luajit"),
  "Lua 5.4": installed("lua5.4"),
  wasmoon: inNode("wasmoon", "lua", 3),
  QuickJS: inNode("quickjs", "js", 3),
};

/** The engines take turns, so that a change in the machine's load falls on all of them. */
function measureWorkload(name) {
  const engines = Object.entries(ENGINES).filter(
    ([, engine]) => engine && existsSync(here(`workloads/${name}.${engine.extension}`)),
  );
  const samples = Object.fromEntries(engines.map(([label]) => [label, []]));
  for (let round = 0; round < ENGINES.JavaScript.runs; round++) {
    for (const [label, { extension, runs, run }] of engines) {
      if (round >= runs) continue;
      const sample = run(here(`workloads/${name}.${extension}`));
      samples[label].push(sample);
      const expected = samples.JavaScript[0].output;
      if (sample.output !== expected)
        throw new Error(`${label} printed ${sample.output} for ${name}, not ${expected}`);
    }
  }
  const medians = (list) => ({
    ms: median(list.map(({ ms }) => ms)),
    peakKb: median(list.map(({ peakKb }) => peakKb)),
  });
  return Object.fromEntries(Object.entries(samples).map(([label, list]) => [label, medians(list)]));
}

const geometricMean = (values) =>
  Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

export async function measure() {
  const labels = Object.keys(ENGINES).filter((label) => ENGINES[label]);
  const row = (cells) => console.log(`| ${cells.join(" | ")} |`);
  row(["Workload", ...labels]);
  row(["---", ...labels.map(() => "---:")]);
  const results = {};
  for (const name of [...SEVEN, ...OTHERS]) {
    const result = (results[name] = measureWorkload(name));
    const cell = ({ ms }) => `${ms.toFixed(0)} (${(ms / result.JavaScript.ms).toFixed(1)})`;
    row([name, ...labels.map((label) => (result[label] ? cell(result[label]) : "-"))]);
  }
  const ratios = (names, a, b, field = "ms") =>
    names.filter((name) => results[name][b]).map((name) => results[name][a][field] / results[name][b][field]);
  row([
    "Geometric mean of the first seven",
    ...labels.map((label) => geometricMean(ratios(SEVEN, label, "JavaScript")).toFixed(2)),
  ]);

  const all = Object.keys(results);
  const times = (measure, value, target) => ({ measure, value, unit: "times", target });
  const limited = ratios(SEVEN, "Scruff, time and fuel limits", "Scruff");
  return [
    times(
      "Time over JavaScript, geometric mean of the seven",
      geometricMean(ratios(SEVEN, "Scruff", "JavaScript")),
      "at most 2.0",
    ),
    times(
      "Time over JavaScript, worst of the seven",
      Math.max(...ratios(SEVEN, "Scruff", "JavaScript")),
      "at most 4",
    ),
    times(
      "The whole process over Node's, geometric mean of the seven",
      geometricMean(ratios(SEVEN, "scruff run FILE", "node FILE")),
      "",
    ),
    times(
      "Time over JavaScript, geometric mean of the others",
      geometricMean(ratios(OTHERS, "Scruff", "JavaScript")),
      "",
    ),
    ...(ENGINES["Lua 5.4"]
      ? [times("Time over Lua 5.4, worst of all", Math.max(...ratios(all, "Scruff", "Lua 5.4")), "below 1")]
      : []),
    times("With time and fuel limits, geometric mean of the seven", geometricMean(limited), "at most 1.25"),
    times("With time and fuel limits, worst of the seven", Math.max(...limited), "at most 1.25"),
    times(
      "Peak memory over JavaScript, worst of all",
      Math.max(...ratios(all, "Scruff", "JavaScript", "peakKb")),
      "at most 2",
    ),
  ];
}
