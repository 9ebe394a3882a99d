import type { ScriptError } from "../../syntax/errors.js";
import { exportedNames } from "../../syntax/file-bindings.js";
import type { Names } from "../names/bindings.js";
import { resolve } from "../names/resolve.js";
import type { ParsedFile } from "../text/parsed-file.js";
import type { Members, NativeModule } from "./entities.js";

/** What an import leads to. */
export type Target = Unit | NativeModule | ScriptError;

/** A script as part of one program. */
export class Unit {
  /** By the module's name. */
  readonly targets = new Map<string, Target>();
  /** What it loads with `load_lib` or `FFI.load`, by the path that it writes. */
  readonly libraries = new Map<string, NativeModule>();
  readonly exports: readonly string[];
  private known: Names | undefined;
  private readonly facts = new Map<unknown, unknown>();

  constructor(
    readonly file: ParsedFile,
    readonly builtins: Members,
    /** All the scripts of the program, by path, with the main one first. */
    readonly program: ReadonlyMap<string, Unit>,
  ) {
    this.exports = exportedNames(file.tree);
  }

  get names(): Names {
    return (this.known ??= this.resolve());
  }

  /** What the function finds out about the unit, which is worked out once. */
  once<Fact>(find: (unit: Unit) => Fact): Fact {
    if (!this.facts.has(find)) this.facts.set(find, find(this));
    return this.facts.get(find) as Fact;
  }

  /** A file's names depend on nothing else but what its bare imports bind, so they can outlast the unit. */
  private resolve(): Names {
    const exportsOf = (module: string): readonly string[] => {
      const target = this.targets.get(module);
      return target instanceof Unit ? target.exports : [];
    };
    const bare = this.file.tree.imports.filter(({ names, alias }) => !names && !alias);
    const imported = JSON.stringify(bare.map(({ module }) => exportsOf(module)));
    const earlier = this.file.resolved;
    if (earlier?.imported === imported) return earlier.names;
    const names = resolve(this.file, { isBuiltin: (name) => this.builtins.has(name), exportsOf });
    this.file.resolved = { imported, names };
    return names;
  }
}
