import { cannotLoad } from "../host/parts.js";
import type { Dependency } from "../values/builtin.js";

/** A package that is loaded only for programs that name a builtin which lists it in `needs`. */
export class Lazy<Exports> implements Dependency {
  /** Where the host can load a package at once, one whose name is known waits for its first use. */
  static requireNow: ((name: string) => unknown) | undefined;
  private loaded: Exports | undefined;

  constructor(
    private readonly importer: () => Promise<Exports>,
    private readonly name?: string,
  ) {}

  async load(): Promise<void> {
    if (this.name && Lazy.requireNow) return;
    // The library's bundles name their own failures. These are the command line's, from node_modules.
    this.loaded ??= await this.importer().catch(cannotLoad(this.name ?? "a package", "Install Scruff again"));
  }

  get exports(): Exports {
    if (this.name) this.loaded ??= Lazy.requireNow?.(this.name) as Exports | undefined;
    if (this.loaded === undefined) throw new Error("A builtin used a package that its `needs` does not list");
    return this.loaded;
  }
}
