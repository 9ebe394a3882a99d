// What to compile, and how: all that follows from a module's files and settings before the compiler runs.
import { isCpp } from "../sources.js";
import { type Clang, SCRATCH } from "./clang.js";
import type { Unit } from "./compilation.js";
import { Flags, type FlagSettings } from "./flags.js";
import { IncludeFinder } from "./includes.js";
import { type Selection, type SelectionSettings, selectSources } from "./selection.js";
import { isForeign, normalize, type SourceTree } from "./tree.js";

export interface CSettings extends SelectionSettings, FlagSettings {
  include?: readonly string[];
}

export class Plan {
  readonly selection: Selection;
  readonly flags: Flags;
  readonly finder: IncludeFinder;
  private readonly hasLibrary: boolean;

  constructor(
    readonly tree: SourceTree,
    readonly settings: CSettings,
    readonly clang: Clang,
  ) {
    this.selection = selectSources(tree, settings);
    this.hasLibrary = this.sources.some(isForeign);
    this.flags = new Flags(settings, clang, this.hasLibrary);
    this.finder = new IncludeFinder(tree, (settings.include ?? []).map(normalize), this.selection.offered);
  }

  get sources(): string[] {
    return [...this.selection.required, ...this.selection.optional];
  }

  unitFor(source: string): Unit {
    const search = this.finder.searchFor(source);
    const isRequired = this.selection.required.includes(source);
    return { source, flags: this.flags.forSource(source, search), reached: search.reached, isRequired };
  }

  /** The SDK's own sources that go with these. */
  supportFor(sources: string[]): Unit[] {
    const names = [
      ...(sources.some(isCpp) && this.flags.hasExceptions ? ["exceptions.cpp"] : []),
      ...(this.hasLibrary || !this.clang.hasSetjmp ? ["libc-gaps.c"] : []),
    ];
    return names
      .map((name) => `${SCRATCH}/support/${name}`)
      .map((source) => ({ source, flags: this.flags.forSupport(source), reached: [], isRequired: true }));
  }
}
