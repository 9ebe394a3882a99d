import type { ModuleInfo } from "scruff";
import type { BuildResult, Progress } from "scruff/toolchain";
import { Tool } from "./tools/tool.js";
import { moduleNameOf, runtimePathOf, type Binary, type Workspace } from "./workspace.js";

/** The open workspace's own modules: the tab's, and the dropped ones. */
export class Modules {
  private readonly compiler = new Tool();
  private readonly inspector = new Tool();
  private readonly infos = new WeakMap<Uint8Array, Promise<ModuleInfo>>();
  private lastBuild: { sources: string; debug: boolean; result: BuildResult } | undefined;
  /** What the module tab last compiled to. */
  built: Binary | undefined;

  constructor(private readonly workspace: () => Workspace) {}

  /** A dropped file wins over the tab's module of the same name. */
  get binaries(): Binary[] {
    const { binaries } = this.workspace();
    return this.built && !this.isDropped(this.built.name) ? [this.built, ...binaries] : binaries;
  }

  private isDropped(name: string): boolean {
    return this.workspace().binaries.some((binary) => binary.name === name);
  }

  /** Whether the script names the tab's module. If not, running it needs no compiler. */
  get isTabUsed(): boolean {
    const { script, module } = this.workspace();
    const name = moduleNameOf(module);
    const use = new RegExp(`(\\b(import|from)\\s+|\\b(load_lib|load)\\s*\\(\\s*"([^"]*/)?)${name}\\b`);
    return use.test(script) && !this.isDropped(name);
  }

  /** Whether the tab's module is the one that a script would import, and has changed since it was compiled. */
  get isStale(): boolean {
    const { module } = this.workspace();
    const isCurrent = this.built && this.lastBuild?.sources === JSON.stringify(module);
    return !isCurrent && !this.isDropped(moduleNameOf(module));
  }

  async build(
    debug: boolean,
    signal: AbortSignal,
    onProgress: (progress: Progress) => void,
  ): Promise<BuildResult> {
    const { module } = this.workspace();
    const name = moduleNameOf(module);
    const files = Object.fromEntries(module.map(({ path, text }) => [path, text]));
    const sources = JSON.stringify(module);
    if (this.lastBuild?.sources !== sources || this.lastBuild.debug !== debug) {
      const result = await this.compiler.do<BuildResult>(
        { type: "build", name, files, debug },
        { signal, onProgress },
      );
      this.lastBuild = { sources, debug, result };
    }
    const { result } = this.lastBuild;
    this.built = result.wasm && { name, bytes: result.wasm };
    return result;
  }

  /** The files that the script finds. The tab's module is also laid out as a module's folder, for its wrapper. */
  files(without: readonly string[] = []): Record<string, string | Uint8Array> {
    const { module } = this.workspace();
    const { built } = this;
    const binaries = this.binaries.filter(({ name }) => !without.includes(name));
    const files: [string, string | Uint8Array][] = binaries.map(({ name, bytes }) => [`${name}.wasm`, bytes]);
    if (built && binaries.includes(built)) {
      files.push([`${built.name}/bin/${built.name}.wasm`, built.bytes]);
      for (const { path, text } of module) files.push([runtimePathOf(path, module), text]);
    }
    return Object.fromEntries(files);
  }

  isInspected({ bytes }: Binary): boolean {
    return this.infos.has(bytes);
  }

  /** This runs the module's start-up code, so it waits until the user asks for something. */
  inspect({ name, bytes }: Binary): Promise<ModuleInfo> {
    const info =
      this.infos.get(bytes) ?? this.inspector.do({ type: "inspect", module: bytes, label: `${name}.wasm` });
    this.infos.set(bytes, info);
    return info;
  }
}
