import type { ScriptError } from "../../syntax/errors.js";
import type { Names } from "../names/bindings.js";
import { exportsOf } from "../names/file-level.js";
import { resolve } from "../names/resolve.js";
import type { ParsedFile } from "../text/parsed-file.js";
import type { Members, NativeModule } from "./entities.js";

/** What an import leads to. */
export type Target = Unit | NativeModule | ScriptError;

/** A file's names depend on nothing else but what its bare imports bind. */
const resolved = new WeakMap<ParsedFile, { imported: string; names: Names }>();

/** A script as part of one program. */
export class Unit {
  /** By the module's name. */
  readonly targets = new Map<string, Target>();
  /** What it loads with `load_lib` or `FFI.load`, by the path that it writes. */
  readonly libraries = new Map<string, NativeModule>();
  readonly exports: readonly string[];
  private known: Names | undefined;

  constructor(
    readonly file: ParsedFile,
    readonly builtins: Members,
    /** All the scripts of the program, by path, with the main one first. */
    readonly program: ReadonlyMap<string, Unit>,
  ) {
    this.exports = exportsOf(file.tree);
  }

  get names(): Names {
    return (this.known ??= this.resolve());
  }

  private resolve(): Names {
    const exportsOf = (module: string): readonly string[] => {
      const target = this.targets.get(module);
      return target instanceof Unit ? target.exports : [];
    };
    const bare = this.file.tree.imports.filter(({ names, alias }) => !names && !alias);
    const imported = JSON.stringify(bare.map(({ module }) => exportsOf(module)));
    const earlier = resolved.get(this.file);
    if (earlier?.imported === imported) return earlier.names;
    const names = resolve(this.file, { isBuiltin: (name) => this.builtins.has(name), exportsOf });
    resolved.set(this.file, { imported, names });
    return names;
  }
}
