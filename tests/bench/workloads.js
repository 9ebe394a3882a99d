import { execFileSync, spawnSync } from "node:child_process";
import { existsSync, readdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { median } from "./timing.js";

const here = (path) => fileURLToPath(new URL(path, import.meta.url));
const NAMES = readdirSync(here("workloads"))
  .filter((file) => file.endsWith(".ruff"))
  .map((file) => file.slice(0, -5));
const GROUPS = {
  "all workloads": NAMES,
  "the seven small kernels": ["callbacks", "fib", "mandelbrot", "sieve", "tokenize", "trees", "word_counts"],
  // These show what tuning has done for programs in general, for as long as nobody tunes for them.
  "the five that are never profiled": ["delivery_tour", "elevators", "game_2048", "markdown", "spreadsheet"],
};

function inNode(engine, extension, runs = 3, flags = []) {
  return {
    extension,
    runs,
    run: (path) => JSON.parse(execFileSync(process.execPath, [...flags, here("run-one.js"), engine, path])),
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
  return { extension, runs: 3, run };
}

const installed = (command) =>
  spawnSync(command, ["-v"]).error ? undefined : wholeProcess([command], "lua");

const ENGINES = {
  JavaScript: inNode("js", "js"),
  Scruff: inNode("scruff", "ruff"),
  "Scruff, default limits": inNode("scruff-default", "ruff"),
  "Scruff, stepping aside": inNode("scruff-pausing", "ruff"),
  "Scruff, compiled": inNode("scruff-compiled", "ruff", 3, ["--disallow-code-generation-from-strings"]),
  "node FILE": wholeProcess([process.execPath], "js"),
  "scruff run FILE": wholeProcess([process.execPath, here("../../dist/node/cli.cjs"), "run"], "ruff"),
  LuaJIT: installed("luajit"),
  "Lua 5.4": installed("lua5.4"),
  wasmoon: inNode("wasmoon", "lua", 1),
  QuickJS: inNode("quickjs", "js", 1),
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
  for (const name of NAMES) {
    const result = (results[name] = measureWorkload(name));
    const cell = ({ ms }) => `${ms.toFixed(0)} (${(ms / result.JavaScript.ms).toFixed(1)})`;
    row([name, ...labels.map((label) => (result[label] ? cell(result[label]) : "-"))]);
  }
  const ratios = (names, a, b, field = "ms") =>
    names
      .filter((name) => results[name][a] && results[name][b])
      .map((name) => results[name][a][field] / results[name][b][field]);
  row([
    "Geometric mean",
    ...labels.map((label) => geometricMean(ratios(NAMES, label, "JavaScript")).toFixed(2)),
  ]);

  const summary = (what, values, [mean, worst] = []) => [
    { measure: `${what}, geometric mean`, value: geometricMean(values), unit: "times", target: mean },
    { measure: `${what}, worst`, value: Math.max(...values), unit: "times", target: worst },
  ];
  return [
    ...Object.entries(GROUPS).flatMap(([group, names]) =>
      summary(`Over JavaScript on ${group}`, ratios(names, "Scruff", "JavaScript"), [
        "at most 2",
        "at most 4",
      ]),
    ),
    ...summary("The whole process over Node's", ratios(NAMES, "scruff run FILE", "node FILE")),
    ...(ENGINES["Lua 5.4"]
      ? summary("Over Lua 5.4", ratios(NAMES, "Scruff", "Lua 5.4"), ["", "below 1"])
      : []),
    ...summary("With the default limits", ratios(NAMES, "Scruff, default limits", "Scruff"), [
      "at most 1.15",
    ]),
    ...summary("Stepping aside as well", ratios(NAMES, "Scruff, stepping aside", "Scruff")),
    ...summary(
      "Compiled ahead of time, over the default limits",
      ratios(NAMES, "Scruff, compiled", "Scruff, default limits"),
    ),
    ...summary("Peak memory over JavaScript", ratios(NAMES, "Scruff", "JavaScript", "peakKb"), [
      "",
      "at most 2",
    ]),
  ];
}
