import { Opaque } from "./opaque.js";
import type { Visit } from "./value.js";

/** Text that prints and serialises as stars. */
export class Secret extends Opaque {
  readonly typeName = "secret";

  constructor(readonly text: string) {
    super();
  }

  override display(): string {
    return "***";
  }

  override equals(other: Opaque): boolean {
    return other instanceof Secret && other.text === this.text;
  }

  override isTruthy(): boolean {
    return this.text !== "";
  }

  override trace(visit: Visit): number {
    visit(this.text);
    return 0;
  }
}
