import type { BuildResult, Progress } from "../../../toolchain/index.js";
import type { Project } from "../project.js";
import type { Settings } from "../settings.js";

/** Contents by relative path. */
export type Files = Record<string, string>;

export interface BuildRequest {
  project: Project;
  settings: Settings;
  /** Whether to keep files and lines, and to favour checks over speed. */
  debug: boolean;
  /** The installed Clang that the user chose. */
  clang: string | undefined;
  onProgress(progress: Progress): void;
}

/** All that `module new` and `module build` know of a language. */
export interface Language {
  /** As messages give it. */
  readonly title: string;
  /** The keys of module.json that it reads. Any other is an error. */
  readonly settingNames: readonly string[];
  /** The files of a new module, by what `--lang` calls them. Their `add(a, b)` gets a wrapper and a test. */
  readonly scaffolds: Readonly<Record<string, (name: string) => Files>>;
  /** Whether a file shows that the module is in this language. Paths are relative to its folder, with `/`. */
  isSource(path: string): boolean;
  /** Whether a change to the file can change the module. */
  isInput(path: string): boolean;
  /** Folders beside the sources that are not to be watched, such as a compiler's output. */
  readonly unwatched?: readonly string[];
  /** Files and folders that the settings name, relative to the module's, which may lie outside it. */
  alsoWatched?(project: Project, settings: Settings): string[];
  /** A fault in the sources is a diagnostic, whose `file` is relative to the module's folder. */
  build(request: BuildRequest): Promise<BuildResult>;
}
