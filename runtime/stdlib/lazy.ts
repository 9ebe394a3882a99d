import type { Dependency } from "../values/builtin.js";

/** A package that is loaded only for programs that name a builtin which lists it in `needs`. */
export class Lazy<Exports> implements Dependency {
  private loaded: Exports | undefined;

  constructor(private readonly importer: () => Promise<Exports>) {}

  async load(): Promise<void> {
    this.loaded ??= await this.importer();
  }

  get exports(): Exports {
    if (this.loaded === undefined) throw new Error("A builtin used a package that its `needs` does not list");
    return this.loaded;
  }
}
