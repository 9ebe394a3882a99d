import { Refusal } from "../errors.js";
import { Kind, type Outline } from "./outline.js";
import { Reader } from "./reader.js";

const FUNCTION_NAMES = 1;

/** What a module's functions are called: in its name section, or else as exports. Read on first use. */
export class FunctionNames {
  private names: Map<number, string> | undefined;

  constructor(
    private readonly section: Uint8Array | undefined,
    private readonly outline: Outline,
  ) {}

  get(index: number): string | undefined {
    return (this.names ??= this.read()).get(index);
  }

  private read(): Map<number, string> {
    const { exports, functions } = this.outline;
    const names = new Map<number, string>();
    for (const [name, { kind, index }] of exports) if (kind === Kind.FUNCTION) names.set(index, name);
    try {
      for (
        const section = new Reader(this.section ?? new Uint8Array());
        section.offset < section.bytes.length;
      ) {
        const [id, reader] = [section.byte(), new Reader(section.sized())];
        if (id !== FUNCTION_NAMES) continue;
        for (let left = Math.min(reader.number(), functions.length); left > 0; left--)
          names.set(reader.number(), reader.name());
        break;
      }
    } catch (thrown) {
      // A damaged section costs only the names after the damage.
      if (!(thrown instanceof Refusal)) throw thrown;
    }
    return names;
  }
}
