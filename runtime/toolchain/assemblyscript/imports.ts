// Finds the file that an import means: the author's own, the standard library's, or a package's.
import { isAssemblyScript, sourceText } from "../sources.js";
import type { AssemblyScriptOptions } from "./options.js";

export const LIBRARY = "~lib/";

export interface Found {
  /** As the compiler knows it. */
  path: string;
  text: string;
}

const candidatesFor = (path: string): string[] => [`${path}.ts`, `${path}/index.ts`];

export class Imports {
  /** The folder of each package in use, by name. The compiler has room for one version of each. */
  readonly packages = new Map<string, string>();
  readonly warnings = new Set<string>();
  /** Where each file that the compiler was given lies. */
  private readonly origins = new Map<string, string>();

  constructor(
    private readonly library: Record<string, string>,
    private readonly options: AssemblyScriptOptions,
  ) {}

  read(file: string): string | undefined {
    return sourceText(this.options.files, file) ?? this.options.surroundings?.read(file);
  }

  /** Undefined for a file of the standard library or the SDK. */
  originOf(path: string): string | undefined {
    return this.origins.get(path);
  }

  findEntry(): Found | undefined {
    const { name, files } = this.options;
    const sources = Object.keys(files).filter(isAssemblyScript);
    const only = sources.length === 1 ? sources : [];
    return this.first([`${name}.ts`, "index.ts", ...this.mainOf(""), "assembly/index.ts", ...only], "", "");
  }

  /** `path` has no extension, and neither has `importer`. */
  find(path: string, importer: string): Found | undefined {
    if (!path.startsWith(LIBRARY)) return this.first(candidatesFor(path), "", "");
    const name = path.slice(LIBRARY.length);
    const standard = [name, `${name}/index`].find((candidate) => Object.hasOwn(this.library, candidate));
    if (standard) return { path: `${LIBRARY}${standard}.ts`, text: this.library[standard] };
    return this.first([`${name}.ts`], "lib/", LIBRARY) ?? this.findInPackage(name, importer);
  }

  private first(candidates: string[], folder: string, prefix: string): Found | undefined {
    for (const candidate of candidates) {
      const text = this.read(folder + candidate);
      if (text === undefined) continue;
      this.origins.set(prefix + candidate, folder + candidate);
      return { path: prefix + candidate, text };
    }
    return undefined;
  }

  private findInPackage(specifier: string, importer: string): Found | undefined {
    const [name, subpath] = splitSpecifier(specifier);
    const folder = this.folderOf(name, importer);
    const prefix = `${LIBRARY}${name}/`;
    const main = this.mainOf(folder);
    const sources = main.length > 0 ? main[0].replace(/[^/]*$/, "") : "assembly/";
    const candidates = subpath
      ? [...candidatesFor(subpath), ...candidatesFor(sources + subpath)]
      : [...main, "index.ts", "assembly/index.ts"];
    const found = this.first(candidates, folder, prefix);
    if (!found || candidatesFor(LIBRARY + specifier).includes(found.path)) return found;
    // The compiler wants a file under the name that was asked for, and the real one has neighbours of its own.
    const target = JSON.stringify(found.path.slice(LIBRARY.length, -".ts".length));
    const defaults = /^\s*export\s+default\b/m.test(found.text) ? `export { default } from ${target};` : "";
    return { path: `${LIBRARY}${specifier}.ts`, text: `export * from ${target};${defaults}` };
  }

  /** It ends with `/`. The module's own lib/ comes before node_modules. */
  private folderOf(name: string, importer: string): string {
    const { files, surroundings } = this.options;
    const [owner] = importer.startsWith(LIBRARY) ? splitSpecifier(importer.slice(LIBRARY.length)) : [""];
    const known = this.packages.get(name);
    if (known && owner === name) return known;
    const isOwn = Object.keys(files).some((path) => path.startsWith(`lib/${name}/`));
    const installed =
      surroundings?.findPackage(name, this.packages.get(owner) ?? "") ?? `node_modules/${name}`;
    const folder = isOwn ? `lib/${name}/` : `${installed}/`;
    if (known && known !== folder)
      this.warnings.add(`The package '${name}' is installed twice; ${known} is used in place of ${folder}`);
    if (!known) this.packages.set(name, folder);
    return known ?? folder;
  }

  /** The file that `ascMain` names in a folder's package.json, if there is one. */
  private mainOf(folder: string): string[] {
    try {
      const { ascMain } = JSON.parse(this.read(`${folder}package.json`) ?? "{}") as { ascMain?: unknown };
      return typeof ascMain === "string" ? candidatesFor(ascMain.replace(/^\.\/|\.ts$/g, "")) : [];
    } catch (error) {
      this.warnings.add(`${folder}package.json cannot be read: ${(error as Error).message}`);
      return [];
    }
  }
}

export function splitSpecifier(specifier: string): [name: string, subpath: string] {
  const [, name = specifier, subpath = ""] = /^((?:@[^/]+\/)?[^/]+)\/?(.*)$/.exec(specifier) ?? [];
  return [name, subpath];
}
