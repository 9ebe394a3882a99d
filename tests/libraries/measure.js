// Takes the figures of docs/building-libraries.md, as CPU time: node tests/libraries/measure.js [lua] [toml] [zstd]
import assert from "node:assert/strict";
import { appendFileSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { NAMES, prepare, run, SCRUFF } from "./support.js";

const CLANG = "clang-19";
const WORKLOADS = fileURLToPath(new URL("workloads", import.meta.url));
const RUNS = 5;

const filesIn = (folder, ending) =>
  readdirSync(folder, { recursive: true })
    .filter((path) => path.endsWith(ending))
    .sort()
    .map((path) => join(folder, path));

/** `work` is what one round does in a script, as `work()` does in the native program. */
const LIBRARIES = {
  lua: {
    glue: "lua.c",
    rounds: 20,
    input: () => readFileSync(join(WORKLOADS, "program.lua")),
    work: "state := lua.State(); sum += state.run(input); state.close()",
    native: (library) => ["-I", library, ...filesIn(library, ".c"), "-lm"],
  },
  toml: {
    glue: "toml.cpp",
    rounds: 60,
    // Debian's libc++ for WASI has no file streams, which toml++ uses.
    needsPackaged: true,
    input: () =>
      Array.from(
        { length: 2000 },
        (_, i) => `[host${i}]\nname = "host ${i}"\nports = [80, ${i}]\nload = ${i / 8 + 0.1}\n`,
      ).join(""),
    work: "sum += len(toml.parse(input))",
    native: (library) => ["--driver-mode=g++", "-std=c++20", "-I", library],
  },
  zstd: {
    glue: "zstd.c",
    rounds: 100,
    input: (library) => Buffer.concat(filesIn(library, ".c").map((file) => readFileSync(file))),
    read: "read_binary_file",
    work: "frame := zstd.compress(input); sum += len(frame) + len(zstd.decompress(frame))",
    native: (library) => ["-I", join(library, "lib"), ...filesIn(library, ".c"), ...filesIn(library, ".S")],
  },
};

/** A command's output, and the CPU seconds of all its threads and processes. */
function timed(folder, ...command) {
  const lines = run(folder, "sh", "-c", '"$@" && times', "sh", ...command)
    .trim()
    .split("\n");
  const parts = Array.from(
    lines.at(-1).matchAll(/(\d+)m([\d.]+)s/g),
    ([, minutes, seconds]) => minutes * 60 + +seconds,
  );
  return { output: lines.slice(0, -2).join("\n"), seconds: parts[0] + parts[1] };
}

function buildTimes(folder, name, ...flags) {
  const build = () => timed(folder, ...SCRUFF, "module", "build", name, ...flags).seconds.toFixed(1);
  const first = build();
  appendFileSync(join(folder, name, LIBRARIES[name].glue), "// An edit.\n");
  return `${first} s, ${build()} s`;
}

/** Milliseconds for one round: what doubling the rounds adds, which leaves out starting and warming up. */
function speed(folder, rounds, ...command) {
  const median = (count) =>
    Array.from({ length: RUNS }, () => timed(folder, ...command, `${count}`)).sort(
      (a, b) => a.seconds - b.seconds,
    )[RUNS >> 1];
  const [once, twice] = [median(rounds), median(2 * rounds)];
  return { output: twice.output, ms: ((twice.seconds - once.seconds) * 1000) / rounds };
}

function measure(folder, name) {
  const { glue, rounds, input, work, native, needsPackaged, read = "read_file" } = LIBRARIES[name];
  prepare(folder, name);
  const library = join(folder, name, "lib", name);
  const installed = needsPackaged ? "-" : buildTimes(folder, name, "--clang", CLANG);
  const packaged = buildTimes(folder, name);
  const nativeBuild = timed(
    folder,
    CLANG,
    "-O2",
    "-w",
    join(WORKLOADS, glue),
    ...native(library),
    "-o",
    "native",
  );

  writeFileSync(join(folder, "input"), input(library));
  const loop = `for round in range(parse_int(args()[0])) { ${work} }`;
  writeFileSync(
    join(folder, "work.ruff"),
    `import ${name}\ninput := ${read}("input")\nmut sum := 0\n${loop}\nprint(sum)`,
  );
  const base = speed(folder, rounds, "./native", "input");
  const [plain, untrusted] = [[], ["--untrusted", "--allow-fs-read", "--timeout-ms", "600000"]].map(
    (flags) => {
      const { output, ms } = speed(folder, rounds, ...SCRUFF, "run", ...flags, "work.ruff");
      assert.equal(output, base.output);
      return `${ms.toFixed(1)} ms (${(ms / base.ms).toFixed(1)}x)`;
    },
  );
  return {
    packaged,
    installed,
    "native build": `${nativeBuild.seconds.toFixed(1)} s`,
    native: `${base.ms.toFixed(1)} ms`,
    plain,
    untrusted,
  };
}

for (const name of process.argv.length > 2 ? process.argv.slice(2) : NAMES) {
  const folder = mkdtempSync(join(tmpdir(), "scruff-"));
  try {
    console.log(name, measure(folder, name));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
