import { share } from "./container.js";
import { Opaque } from "./opaque.js";
import type { Value, Visit } from "./value.js";

/** The exports of a module, as the value that `import name` binds. They never change. */
export class Namespace extends Opaque {
  readonly typeName = "module";
  /** Whether it is written in Ruff. Such a module's exports replace older bindings, as in Kujo. */
  isSource = false;

  constructor(
    readonly name: string,
    readonly exports: ReadonlyMap<string, Value>,
    private readonly label = `<module ${name}>`,
  ) {
    super();
    for (const value of exports.values()) share(value);
  }

  override display(): string {
    return this.label;
  }

  override property(name: string): Value | undefined {
    return this.exports.get(name);
  }

  override memberNames(): Iterable<string> {
    return this.exports.keys();
  }

  override trace(visit: Visit): number {
    for (const value of this.exports.values()) visit(value);
    return 0;
  }
}
