import type { Callable } from "../values/callable.js";
import { Opaque } from "../values/opaque.js";
import type { Value } from "../values/value.js";

/** The host's data, to a script. */
export class HostObject extends Opaque {
  readonly typeName = "userdata";

  constructor(readonly data: unknown) {
    super();
  }

  override equals(other: Opaque): boolean {
    return other instanceof HostObject && other.data === this.data;
  }
}

/** One whose members the host has chosen to show. A field is read anew each time. */
export class ExposedObject extends HostObject {
  constructor(
    data: unknown,
    private readonly methods: ReadonlyMap<string, Callable>,
    private readonly fields: readonly string[],
    private readonly read: (field: string) => Value,
  ) {
    super(data);
  }

  override property(name: string): Value | undefined {
    return this.fields.includes(name) ? this.read(name) : this.methods.get(name);
  }

  override memberNames(): Iterable<string> {
    return [...this.fields, ...this.methods.keys()];
  }
}
