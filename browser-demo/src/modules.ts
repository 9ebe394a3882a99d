import type { ModuleInfo } from "scruff";
import type { BuildResult, Progress } from "scruff/toolchain";
import type { ModuleCatalogue } from "./editor/completion.js";
import { Tool } from "./tools/tool.js";
import { moduleNameOf, type Binary, type Workspace } from "./workspace.js";

const BUNDLED = ["hash", "text", "trie", "vec"];

/** The modules that the open workspace's script can import: the tab's, the dropped ones and the bundled ones. */
export class Modules implements ModuleCatalogue {
  private readonly compiler = new Tool();
  private readonly inspector = new Tool();
  private readonly infos = new WeakMap<Uint8Array, Promise<ModuleInfo>>();
  private readonly bundledInfos = new Map<string, Promise<ModuleInfo>>();
  private lastBuild: { sources: string; result: BuildResult } | undefined;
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

  async build(signal: AbortSignal, onProgress: (progress: Progress) => void): Promise<BuildResult> {
    const { module } = this.workspace();
    const name = moduleNameOf(module);
    const files = Object.fromEntries(module.map(({ path, text }) => [path, text]));
    const sources = JSON.stringify(files);
    if (this.lastBuild?.sources !== sources) {
      const result = await this.compiler.do<BuildResult>(
        { type: "build", name, files },
        { signal, onProgress },
      );
      this.lastBuild = { sources, result };
    }
    const { result } = this.lastBuild;
    this.built = result.wasm && { name, bytes: result.wasm };
    return result;
  }

  /** The files that the script finds. The tab's module is also laid out as a module's folder, for its wrapper. */
  files(): Record<string, string | Uint8Array> {
    const { module } = this.workspace();
    const { binaries, built } = this;
    const files: [string, string | Uint8Array][] = binaries.map(({ name, bytes }) => [`${name}.wasm`, bytes]);
    if (built && binaries.includes(built)) {
      files.push([`${built.name}/bin/${built.name}.wasm`, built.bytes]);
      for (const { path, text } of module) files.push([`${built.name}/${path}`, text]);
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

  names(): string[] {
    const own = [moduleNameOf(this.workspace().module), ...this.binaries.map(({ name }) => name)];
    return Array.from(new Set([...own, ...BUNDLED, "FFI"]));
  }

  async infoOf(name: string): Promise<ModuleInfo | undefined> {
    const binary = this.binaries.find((binary) => binary.name === name);
    if (!binary && BUNDLED.includes(name) && !this.bundledInfos.has(name))
      this.bundledInfos.set(name, this.inspector.do({ type: "inspect", module: name, label: name }));
    return (binary ? this.inspect(binary) : this.bundledInfos.get(name))?.catch(() => undefined);
  }
}
