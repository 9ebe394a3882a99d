// The parts of the loader that most programs never need. Each is fetched once per process, on demand.
import { fail } from "../../syntax/errors.js";

export class Optional<Exports> {
  private loaded: Exports | undefined;

  constructor(
    private readonly name: string,
    private readonly importer: () => Promise<Exports>,
  ) {}

  /** Undefined when there is nothing to wait for. */
  load(): Promise<void> | undefined {
    return this.loaded ? undefined : this.importer().then((loaded) => void (this.loaded = loaded));
  }

  get exports(): Exports {
    return this.loaded ?? fail("CANNOT_WAIT", `A module needs ${this.name}, which has not been loaded`);
  }
}

export const metering = new Optional("metering", () => import("../metering/metered-code.js"));
export const wasi = new Optional("WASI", () => import("../wasi/wasi.js"));
export const wasmer = new Optional("Wasmer's WASI", async () =>
  (await import("../wasi/wasmer.js")).loadWasmer(),
);
export const debugInfo = new Optional(
  "the reader of debug builds",
  () => import("../debugging/debug-info.js"),
);
export const sha256 = new Optional("SHA-256", () => import("./sha256.js"));
