// Functions cannot be posted to a worker. One that may not generate code imports the file that `scruff compile` wrote them in.
import type { PrecompiledFunctions } from "../../engine/engine.js";
import type { Script } from "../../modules/script.js";
import { canGenerate } from "../../values/generated-code.js";
import { originOf, type Stored } from "../ahead-of-time.js";

const imported = new Map<string, Promise<PrecompiledFunctions | undefined>>();

/** They go by the hash of their text, so one table serves all of a program's files, and a stale one does no harm. */
async function load(url: string): Promise<PrecompiledFunctions> {
  const { default: tables } = (await import(/* @vite-ignore */ url)) as {
    default: Required<Stored>["functions"];
  };
  return Object.fromEntries(tables.flatMap((table) => Object.entries(table ?? {})));
}

/** Gives nothing if a bundler has left the file behind, and the script is then interpreted. */
export async function importFunctions(script: Script): Promise<PrecompiledFunctions | undefined> {
  const url = originOf(script)?.functionsUrl;
  if (!url || canGenerate()) return undefined;
  if (!imported.has(url))
    imported.set(
      url,
      load(url).catch(() => undefined),
    );
  return imported.get(url);
}
