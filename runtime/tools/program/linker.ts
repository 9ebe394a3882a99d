import type { Files } from "../../host/files.js";
import { BUILT_IN_MODULES, bundledSources } from "../../modules/bundled/index.js";
import { SearchPath, type Origin } from "../../modules/search.js";
import { fail, ScriptError } from "../../syntax/errors.js";
import { asError } from "../text/recovery.js";
import { suggest } from "../../syntax/suggest.js";
import { ParsedFile } from "../text/parsed-file.js";
import type { Members, NativeModule } from "./entities.js";
import { FFI } from "./natives.js";
import { Unit, type Target } from "./unit.js";

export type Inspection = Promise<NativeModule | ScriptError>;

/** Where a linker gets modules from. */
export interface Modules {
  readonly files: Files;
  parsed(path: string): ParsedFile;
  inspect(path: string): Inspection;
  inspectBundled(name: string): Inspection;
  /** The names that may follow `import` and the given folders. */
  moduleNames(importer: string, folders: readonly string[]): string[];
}

/** The paths that are written in `load_lib("...")` and `FFI.load("...")`. */
function librariesIn({ tokens: { all }, source }: ParsedFile): string[] {
  if (!source.text.includes("load_lib") && !source.text.includes(FFI.name)) return [];
  const paths: string[] = [];
  all.forEach(({ text }, i) => {
    const parts =
      (text === "load_lib" || (text === "load" && all[i - 2]?.text === FFI.name)) && all[i + 2]?.parts;
    if (parts && parts.length === 1) paths.push(parts[0] as string);
  });
  return paths;
}

/** Follows the imports of one program, by the rules of `run`. */
export class Linker {
  private readonly units = new Map<string, Unit>();

  constructor(
    private readonly modules: Modules,
    private readonly search: SearchPath,
    private readonly builtins: Members,
  ) {}

  async link(file: ParsedFile, origin: Origin): Promise<Unit> {
    const unit = new Unit(file, this.builtins, this.units);
    this.units.set(file.path, unit);
    for (const { module } of file.tree.imports) {
      if (!unit.targets.has(module))
        unit.targets.set(module, await this.target(module, origin).catch(asError));
    }
    for (const path of librariesIn(file)) {
      const library = await this.library(path, file).catch(asError);
      if (!(library instanceof ScriptError)) unit.libraries.set(path, library);
    }
    return unit;
  }

  private async library(written: string, { path }: ParsedFile): Inspection {
    const { files } = this.modules;
    const name = written.endsWith(".wasm") ? written : `${written}.wasm`;
    return this.modules.inspect(files.realPath(files.resolve(files.parent(path), name)));
  }

  private async target(module: string, importer: Origin): Promise<Target> {
    const { modules } = this;
    const isBuiltIn = BUILT_IN_MODULES.includes(module);
    const found =
      this.search.find(module, importer) ?? (isBuiltIn ? undefined : this.findAbove(module, importer));
    if (found?.path.endsWith(".wasm")) return modules.inspect(found.path);
    if (found) return this.units.get(found.path) ?? this.link(modules.parsed(found.path), found);
    const bundled = await bundledSources.get(module)?.();
    const path = `<${module}>`;
    if (bundled) return this.units.get(path) ?? this.link(new ParsedFile(path, bundled.source), { path });
    if (isBuiltIn) return module === FFI.name ? FFI : modules.inspectBundled(module);
    const folders = module.split(".");
    const hint = suggest(folders.pop() as string, modules.moduleNames(importer.path as string, folders));
    fail("MODULE_NOT_FOUND", `Module not found: ${module}`, hint);
  }

  /** A script may be run from any folder above it, or be imported by a script there. */
  private findAbove(module: string, { path }: Origin): Required<Origin> | undefined {
    const { files } = this.modules;
    const above: string[] = [];
    for (let folder = path as string; folder !== files.parent(folder);)
      above.push((folder = files.parent(folder)));
    return new SearchPath(files, above).find(module, { path });
  }
}
