import { availableParallelism, totalmem } from "node:os";
import { join, resolve } from "node:path";
import { buildC } from "../../../toolchain/c/build.js";
import type { Clang } from "../../../toolchain/c/clang.js";
import { packagedClang } from "../../../toolchain/c/packaged.js";
import { type CSettings, Plan } from "../../../toolchain/c/plan.js";
import { isSource } from "../../../toolchain/c/selection.js";
import { isHeader, type SourceTree } from "../../../toolchain/c/tree.js";
import { loadClang } from "../../../toolchain/compilers.js";
import type { Progress } from "../../../toolchain/index.js";
import { printError } from "../../terminal.js";
import { DiskCache } from "../clang/cache.js";
import { inModule, placesNamedIn, treeOf } from "../clang/files.js";
import { installedClang } from "../clang/installed.js";
import { cppScaffold, cScaffold, writeCompileCommands } from "../clang/scaffolds.js";
import { runOnThread } from "../clang/threads.js";
import { importFrom } from "../find-compiler.js";
import type { Project } from "../project.js";
import type { Settings } from "../settings.js";
import type { Language } from "./language.js";

/** What one thread of the packaged Clang may take. */
const THREAD_BYTES = 2 ** 30;
/** A source of this size takes the packaged Clang minutes. */
const HUGE_BYTES = 2 ** 21;

function read(project: Project, settings: Settings): CSettings {
  const paths = (list: string[] | undefined): string[] | undefined =>
    list?.map((path) => inModule(project, path));
  return {
    sources: project.file ? [project.file] : paths(settings.list("sources")),
    exclude: paths(settings.list("exclude")),
    include: paths(settings.folders("include")),
    defines: settings.defines(),
    flags: settings.list("flags"),
    stackSize: settings.stackSize(),
  };
}

async function packagedOnAllCores(tree: SourceTree, folder: string): Promise<Clang> {
  const folders = [resolve(folder), resolve()];
  // This only tells whether it is installed. Its binary is loaded by the threads.
  await loadClang({ findCompiler: (specifier) => importFrom(folders, specifier) });
  return packagedClang(
    tree,
    (job) => runOnThread(folders, job),
    Math.max(1, Math.min(availableParallelism(), Math.floor(totalmem() / THREAD_BYTES))),
  );
}

export const c: Language = {
  title: "C or C++",
  settingNames: ["sources", "exclude", "include", "defines", "flags", "stackSize"],
  scaffolds: { c: cScaffold, cpp: cppScaffold },
  isSource,
  isInput: (path) => isSource(path) || isHeader(path) || path.endsWith(".a"),
  alsoWatched: (project, settings) => placesNamedIn(read(project, settings)),
  async build({ project, settings, debug, clang: choice, onProgress }) {
    const { folder, file } = project;
    const options = { ...read(project, settings), debug };
    const tree = treeOf(project, options);
    const clang = await (choice ? installedClang(choice, folder) : packagedOnAllCores(tree, folder));
    // The cache comes before any file is read, to tell which were saved since.
    const cache = new DiskCache({
      folder,
      store: join(folder, "bin", ".objects"),
      compiler: clang.identity,
      isInstalled: Boolean(choice),
      variant: `${debug} ${choice}`,
    });
    const plan = new Plan(tree, options, clang);
    if (!file) writeCompileCommands(folder, plan);
    const report = (step: Progress): void => {
      if (!choice && step.file && tree.has(step.file) && tree.bytes(step.file).length > HUGE_BYTES)
        printError(`\n${step.file} is large. An installed Clang is several times faster: see --clang.`);
      onProgress(step);
    };
    return buildC(plan, report, file ? undefined : cache);
  },
};
