import type * as AS from "assemblyscript";
import type { BuildOptions } from "../types.js";

/** What lies around a module's own files. Paths are relative to its folder, with `/`. */
export interface Surroundings {
  read(path: string): string | undefined;
  /** The folder of the package that code in the folder `from` means by this name. */
  findPackage(name: string, from: string): string | undefined;
}

/** The points at which `asc` runs transforms. */
export interface Transforms {
  afterParse(program: AS.Program): Promise<void>;
  afterInitialize(program: AS.Program): Promise<void>;
  afterCompile(module: AS.Module): Promise<void>;
}

/** What the command line, which has a disk, adds. */
export interface AssemblyScriptOptions extends BuildOptions {
  surroundings?: Surroundings;
  transforms?: Transforms;
}

/** A transform stopped the build. The message names it. */
export class TransformError extends Error {}
