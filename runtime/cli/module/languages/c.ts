import { availableParallelism } from "node:os";
import { join, resolve } from "node:path";
import { buildC } from "../../../toolchain/c/build.js";
import type { Clang } from "../../../toolchain/c/clang.js";
import { packagedClang } from "../../../toolchain/c/packaged.js";
import { type CSettings, Plan } from "../../../toolchain/c/plan.js";
import { isSource } from "../../../toolchain/c/selection.js";
import { isHeader, type SourceTree } from "../../../toolchain/c/tree.js";
import { loadClang } from "../../../toolchain/compilers.js";
import { DiskCache } from "../clang/cache.js";
import { inModule, placesNamedIn, treeOf } from "../clang/files.js";
import { installedClang } from "../clang/installed.js";
import { cppScaffold, cScaffold, writeCompileCommands } from "../clang/scaffolds.js";
import { runOnThread } from "../clang/threads.js";
import { importFrom } from "../find-compiler.js";
import type { Project } from "../project.js";
import type { Settings } from "../settings.js";
import type { Language } from "./language.js";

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
  return packagedClang(tree, (job) => runOnThread(folders, job), availableParallelism());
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
    if (file) return buildC(plan, onProgress);
    writeCompileCommands(folder, plan);
    return buildC(plan, onProgress, cache);
  },
};
