import { CompiledModule } from "../native/compiled-module.js";
import type { ModuleOptions } from "../native/options.js";
import type { Namespace } from "../values/namespace.js";
import type { Vm } from "../values/vm.js";

/** The .wasm modules of one runtime. Each is instantiated once per set of options, and so keeps its state. */
export class Binaries {
  private readonly files = new Map<string, CompiledModule>();
  private readonly instances = new Map<CompiledModule, Map<string, Namespace>>();
  /** Their places here stand for them in keys. */
  private readonly memoryFileSystems: unknown[];

  constructor(
    private readonly vm: Vm,
    /** What the host has said about each module, by the name that it is imported by. */
    private readonly options: ReadonlyMap<string, ModuleOptions>,
  ) {
    this.memoryFileSystems = Array.from(options.values(), ({ memfs }) => memfs).filter(Boolean);
  }

  /** `read` is called the first time that the key is seen. */
  compile(key: string, label: string, read: () => Uint8Array): CompiledModule {
    const compiled = this.files.get(key) ?? new CompiledModule(read(), label);
    this.files.set(key, compiled);
    return compiled;
  }

  /** A script may add grants, up to its own, but cannot take away the host's pin. */
  optionsFor(name: string, fromScript: ModuleOptions = {}): ModuleOptions {
    const fromHost = this.options.get(name) ?? this.options.get(name.replace(/^.*\./, ""));
    return {
      ...fromHost,
      grants: { ...fromHost?.grants, ...fromScript.grants },
      sha256: fromHost?.sha256 ?? fromScript.sha256,
    };
  }

  instantiate(compiled: CompiledModule, options: ModuleOptions): Namespace {
    const known = this.instances.get(compiled) ?? new Map<string, Namespace>();
    const key = JSON.stringify({ ...options, memfs: this.memoryFileSystems.indexOf(options.memfs) });
    const namespace = known.get(key) ?? compiled.instantiate(this.vm, options);
    this.instances.set(compiled, known.set(key, namespace));
    return namespace;
  }
}
