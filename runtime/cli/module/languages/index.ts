import { usageError } from "../../failure.js";
import { listFiles, type Project } from "../project.js";
import { assemblyScript } from "./assemblyscript/index.js";
import { c } from "./c.js";
import type { Language } from "./language.js";
import { rust } from "./rust/index.js";

/** A folder is in the first of these that has a source in it. */
export const LANGUAGES: readonly Language[] = [rust, c, assemblyScript];

export const DEFAULT_SCAFFOLD = "as";

/** Completes "There is no ...". */
export const SOURCE_KINDS = ".ts, .c or .cpp file or Cargo.toml";

/** The files at the top decide before those below, which may be a library's bindings or tools. */
export function languageOf({ folder, file }: Project): Language | undefined {
  const among = (paths: string[]): Language | undefined =>
    LANGUAGES.find((language) => paths.some(language.isSource));
  if (file === undefined) return among(listFiles(folder, false)) ?? among(listFiles(folder, true));
  return among([file]) ?? usageError(`${file} is not a module's folder, nor a ${SOURCE_KINDS}`);
}
