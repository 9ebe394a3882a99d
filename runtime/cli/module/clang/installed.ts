// A Clang or WASI SDK that is installed on this machine.
import { execFile } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { dirname, isAbsolute, join, resolve } from "node:path";
import { reasonFor } from "../../../host/files.js";
import { type Clang, type Job, type JobResult, SCRATCH } from "../../../toolchain/c/clang.js";
import { SDK_FILES } from "../../../toolchain/c/sdk.js";
import { usageError } from "../../failure.js";
import { onDisk } from "../../disk.js";

/** The newer name for the target, and the older. */
const TARGETS = ["wasm32-wasip1", "wasm32-wasi"];
/** Debian's Clang searches these for WASI too, though their headers are for the machine itself. */
const HOST_HEADERS = ["/usr/include", "/usr/local/include"];

function execute(program: string, args: string[], cwd?: string): Promise<{ ok: boolean; log: string }> {
  return new Promise((done) => {
    const child = execFile(program, args, { cwd, maxBuffer: Infinity }, (error, stdout, stderr) => {
      const reason = typeof error?.code === "string" ? reasonFor(error.code) : (error?.signal ?? "");
      done({ ok: !error, log: stdout + stderr + reason });
    });
    child.stdin?.end();
  });
}

function programOf(choice: string): string {
  if (existsSync(choice) && statSync(choice).isDirectory() && existsSync(join(choice, "bin")))
    return resolve(choice, "bin", "clang");
  return /[/\\]/.test(choice) ? resolve(choice) : choice;
}

async function findTarget(program: string): Promise<string[]> {
  const { WASI_SYSROOT } = process.env;
  for (const target of TARGETS) {
    const flags = [`--target=${target}`, ...(WASI_SYSROOT ? [`--sysroot=${resolve(WASI_SYSROOT)}`] : [])];
    if (await hasLibrary(program, flags, "crt1-reactor.o")) return flags;
  }
  return usageError(
    `${program} has no C library for WASI`,
    "Use a WASI SDK, install wasi-libc, or set WASI_SYSROOT to a sysroot's folder.",
  );
}

async function hasLibrary(program: string, target: string[], name: string): Promise<boolean> {
  return isAbsolute((await execute(program, [...target, `-print-file-name=${name}`])).log.trim());
}

/** The flags that keep the compiler's own include folders, less the machine's. */
async function systemHeaders(program: string, target: string[], language: string): Promise<string[]> {
  const { log } = await execute(program, [...target, "-E", "-v", "-x", language, "-"]);
  const folders =
    /#include <\.\.\.>.*([^]*?)^End of/m
      .exec(log)?.[1]
      .trim()
      .split(/\s*\n\s*/) ?? [];
  if (!folders.some((folder) => HOST_HEADERS.includes(folder))) return [];
  return [
    "-nostdinc",
    ...folders.filter((folder) => !HOST_HEADERS.includes(folder)).flatMap((folder) => ["-isystem", folder]),
  ];
}

/** `choice` is a command, a program's path or a WASI SDK's folder. */
export async function installedClang(choice: string, folder: string): Promise<Clang> {
  const program = programOf(choice);
  const { ok, log: version } = await execute(program, ["--version"]);
  if (!ok) usageError(`Cannot run ${program}: ${version.trim()}`);
  const major = /clang version (\d+)/.exec(version)?.[1] ?? usageError(`${program} is not Clang`);
  const target = await findTarget(program);
  const [hasSetjmp, forC, forCpp] = await Promise.all([
    hasLibrary(program, target, "libsetjmp.a"),
    systemHeaders(program, target, "c"),
    systemHeaders(program, target, "c++"),
  ]);

  async function runIn(scratch: string, { driver, args, inputs, outputs }: Job): Promise<JobResult> {
    onDisk(`write ${scratch}`, () => {
      for (const [name, contents] of Object.entries({ ...SDK_FILES, ...inputs })) {
        mkdirSync(dirname(join(scratch, name)), { recursive: true });
        writeFileSync(join(scratch, name), contents);
      }
    });
    const isCpp = driver === "clang++";
    const headers = args.includes("-c") ? (isCpp ? forCpp : forC) : [];
    const placed = args.map((arg) => arg.replace(SCRATCH, () => scratch));
    const { ok, log } = await execute(
      program,
      [...(isCpp ? ["--driver-mode=g++"] : []), ...target, ...headers, ...placed],
      folder,
    );
    return {
      log: log.replaceAll(scratch, SCRATCH),
      outputs: ok
        ? outputs.map((name) => onDisk(`read ${program}'s output`, () => readFileSync(join(scratch, name))))
        : undefined,
    };
  }

  return {
    identity: [version, ...target].join(" "),
    majorVersion: Number(major),
    hasSetjmp,
    capacity: availableParallelism(),
    run(job) {
      const scratch = onDisk(`write in ${tmpdir()}`, () => mkdtempSync(join(tmpdir(), SCRATCH)));
      return runIn(scratch, job).finally(() => rmSync(scratch, { recursive: true, force: true }));
    },
  };
}
