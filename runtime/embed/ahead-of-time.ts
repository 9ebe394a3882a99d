// The format that `scruff compile` writes, and the code that it stands for. docs/compile.md describes it.
import { Script } from "../modules/script.js";
import { CompiledModule } from "../native/compiled-module.js";
import { unpackBinary, type MeteredAhead } from "../native/loading/metered-ahead.js";
import { fail } from "../syntax/errors.js";

export const FORMAT_VERSION = 1;
/** For `Symbol.for`, so that the files need import nothing of Scruff. */
export const FORMAT_KEY = "scruff.compiled";

export interface StoredScript {
  readonly name: string;
  readonly source: string;
  /** The index of the file that each import leads to. The host provides the rest. */
  readonly imports: readonly (readonly [module: string, file: number])[];
}

export interface StoredBinary {
  readonly name: string;
  /** The file as it was, in base64: its mapping's names, its imports and its SHA-256 are read from this. */
  readonly binary: string;
  readonly metered?: MeteredAhead;
}

export interface Stored {
  readonly version: number;
  /** The first is the one that was compiled. */
  readonly files: readonly (StoredScript | StoredBinary)[];
  /** Each script's code as JavaScript, at the index of its file. */
  readonly functions?: readonly (Script["functions"] | null)[];
  /** Where a sandbox's worker can import the same from. */
  readonly functionsUrl?: string;
}

const origins = new WeakMap<Script, Stored>();
const texts = new WeakMap<Script, string>();

export function storedIn(handle: unknown): Stored | undefined {
  return (handle as Record<symbol, Stored | undefined> | undefined)?.[Symbol.for(FORMAT_KEY)];
}

export function restore(stored: Stored): Script | CompiledModule {
  const { version, files, functions } = stored;
  if (version !== FORMAT_VERSION)
    fail(
      "INVALID_MODULE",
      `This was compiled in format ${String(version)}, and this Scruff reads format ${FORMAT_VERSION}. Update Scruff, or compile it again`,
    );
  const codes = files.map((file) =>
    "source" in file
      ? new Script(file.name, file.source)
      : new CompiledModule(unpackBinary(file.binary, checkMetered(file)), file.name),
  );
  for (const [index, file] of files.entries()) {
    if (!("source" in file)) continue;
    const script = codes[index] as Script;
    origins.set(script, stored);
    script.functions = functions?.[index] ?? undefined;
    for (const [module, target] of file.imports) script.linked.set(module, codes[target]);
  }
  return codes[0];
}

/** The output of `scruff compile` that the script is a part of. */
export function originOf(script: Script): Stored | undefined {
  return origins.get(script);
}

/** Another bundler than workerd's makes an imported .wasm into an address, a function or its exports. */
function checkMetered({ name, metered }: StoredBinary): MeteredAhead | undefined {
  const isBase64 = typeof metered === "string" && metered.startsWith("AGFzbQ");
  if (metered === undefined || isBase64 || metered instanceof WebAssembly.Module) return metered;
  fail(
    "INVALID_MODULE",
    `Cannot load ${name}: it was not imported as a WebAssembly.Module. Outside workerd, compile without --target workerd`,
  );
}

/** A script, with whatever imports it has brought along, as JSON for a sandbox's worker to `restore`. */
export function storedText(script: Script): string {
  if (!texts.has(script)) {
    const { name, text: source } = script.tree.source;
    const { files = [{ name, source, imports: [] }], functionsUrl } = originOf(script) ?? {};
    const plain = (_: string, value: unknown): unknown =>
      value instanceof WebAssembly.Module ? undefined : value;
    texts.set(script, JSON.stringify({ version: FORMAT_VERSION, files, functionsUrl }, plain));
  }
  return texts.get(script) as string;
}
