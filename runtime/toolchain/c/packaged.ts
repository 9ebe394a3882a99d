// The Clang that comes as an npm package. It is itself WebAssembly, and sees only the files that it is handed.
import type { Tree } from "@yowasp/clang";
import { CLANG, loadClang } from "../compilers.js";
import type { BuildOptions } from "../types.js";
import { type Clang, type Job, type JobResult, SCRATCH } from "./clang.js";
import { SDK_FILES } from "./sdk.js";
import { normalize, type SourceTree } from "./tree.js";

/** A job with all its files, by their paths from the root. It can be sent to another thread. */
export interface PackagedJob extends Pick<Job, "driver" | "args" | "outputs"> {
  files: Map<string, string | Uint8Array>;
}

export type PackagedRunner = (job: PackagedJob) => Promise<JobResult>;

const TOP = "/sources";
const OVERLAY_FILE = "/overlay.json";
/** The package's file system skips `..` in a path. Clang's own overlay resolves it first. */
const OVERLAY = JSON.stringify({
  version: 0,
  "use-external-names": false,
  "redirecting-with": "redirect-only",
  roots: [TOP, SCRATCH, "/usr"].map((name) => ({ type: "directory-remap", name, "external-contents": name })),
});

function toTree(files: PackagedJob["files"]): Tree {
  const root: Tree = Object.create(null);
  for (const [path, contents] of files) {
    const parts = normalize(path).split("/");
    const folder = parts
      .slice(0, -1)
      .reduce((tree, part) => (tree[part] ??= Object.create(null)) as Tree, root);
    folder[parts[parts.length - 1]] = contents;
  }
  return root;
}

/** Loads the compiler on this thread, which each job then blocks. */
export async function loadRunner(
  options: Pick<BuildOptions, "findCompiler" | "onProgress">,
): Promise<PackagedRunner> {
  const clang = await loadClang(options);
  // With no arguments it only fetches its binary. Left without a callback, it would print its progress.
  await clang.runLLVM(undefined, undefined, {
    fetchProgress: ({ doneLength, totalLength }) =>
      options.onProgress?.({ stage: "load", loaded: doneLength, total: totalLength }),
  });
  return async ({ driver, args, files, outputs }) => {
    let log = "";
    const decoder = new TextDecoder();
    const collect = (bytes: Uint8Array | null): void => {
      if (bytes) log += decoder.decode(bytes, { stream: true });
    };
    try {
      const options = { stdout: collect, stderr: collect, decodeASCII: false };
      const root = (await clang.commands[driver](args, toTree(files), options)) as Tree;
      const scratch = root[SCRATCH.slice(1)] as Record<string, Uint8Array>;
      return { log, outputs: outputs.map((name) => scratch[name]) };
    } catch (error) {
      return { log: log || String(error), outputs: undefined };
    }
  };
}

export function packagedClang(tree: SourceTree, runner: PackagedRunner, capacity: number): Clang {
  // The module's folder lies deep enough for every path that leads out of it.
  const depth = tree.paths.reduce((most, path) => Math.max(most, path.split("../").length - 1), 0);
  const folder = `${TOP}${"/~".repeat(depth + 1)}`;
  return {
    identity: CLANG,
    majorVersion: Number(/@(\d+)/.exec(CLANG)?.[1]),
    hasSetjmp: true,
    capacity,
    run({ driver, args, reads, inputs, outputs }) {
      const files: PackagedJob["files"] = new Map([[OVERLAY_FILE, OVERLAY]]);
      // The driver checks that a source exists without the overlay, and so looks where `..` is skipped.
      for (const arg of args.filter((arg) => arg.startsWith("../") && tree.has(arg)))
        files.set(`${folder}/${arg.replaceAll("../", "")}`, tree.bytes(arg));
      for (const path of reads) files.set(`${folder}/${path}`, tree.bytes(path));
      for (const [name, contents] of Object.entries({ ...SDK_FILES, ...inputs }))
        files.set(`${SCRATCH}/${name}`, contents);
      // The linker has no overlay and no working folder, so it is given whole paths.
      const placed = args.includes("-c")
        ? ["-ivfsoverlay", OVERLAY_FILE, "-working-directory", folder, ...args]
        : args.map((arg) => (tree.has(arg) ? `/${normalize(`${folder}/${arg}`)}` : arg));
      return runner({ driver, args: placed, files, outputs }).then((result) => ({
        ...result,
        log: result.log.replaceAll(`${folder}/`, ""),
      }));
    },
  };
}
