import type { Files } from "../host/files.js";
import { fail } from "../syntax/errors.js";

const SOURCE_EXTENSIONS = [".ruff", ".kujo"];

/** Where a file's imports are looked for first. A program given as text has neither. */
export interface Origin {
  readonly path?: string;
  /** The folder of the search path in which the file was found. */
  readonly root?: string;
}

/** `std/console.vv`, `std/console` and `std.console` name one module. */
export function moduleNameOf(path: string): string {
  const bare = path
    .replace(/^\.\//, "")
    .replace(path.includes("/") ? /\.\w+$/ : /\.(ruff|kujo|wasm|vv)$/, "");
  return bare.replaceAll("/", ".");
}

/** The files that `import a.b` may mean within one folder, in order. */
function candidates(module: string): string[][] {
  const folders = module.split(".");
  const last = folders.pop() as string;
  return [
    ...SOURCE_EXTENSIONS.map((extension) => [module + extension]),
    ...(folders.length > 0 ? SOURCE_EXTENSIONS.map((extension) => [...folders, last + extension]) : []),
    ...SOURCE_EXTENSIONS.map((extension) => [...folders, last, last + extension]),
    [...folders, `${last}.wasm`],
    [...folders, last, "bin", `${last}.wasm`],
  ];
}

/** The folders in which modules are looked for. */
export class SearchPath {
  private readonly configured: string[];
  private ofEntry: string[] = [];

  constructor(
    private readonly files: Files,
    folders: readonly string[],
  ) {
    this.configured = folders.map((folder) => files.resolve(folder));
  }

  /** Puts the main script's folder and its `modules/` first, and the project's folder if the script is in `src/`. */
  startAt(scriptPath: string): void {
    const { files } = this;
    const folder = files.parent(scriptPath);
    const project = files.parent(folder);
    this.ofEntry = [
      folder,
      files.resolve(folder, "modules"),
      ...(files.resolve(project, "src") === folder ? [project] : []),
    ];
  }

  folders({ path, root }: Origin): string[] {
    const own = path && this.files.parent(path);
    return Array.from(
      new Set([root, ...this.ofEntry, ...this.configured, own].filter((folder) => folder !== undefined)),
    );
  }

  find(module: string, importer: Origin): (Required<Origin> & { passedImporter: boolean }) | undefined {
    const { files } = this;
    let passedImporter = false;
    for (const root of this.folders(importer)) {
      for (const segments of candidates(module)) {
        const written = files.resolve(root, ...segments);
        if (files.kind(written) !== "file") continue;
        const path = files.realPath(written);
        // A file never finds itself, so that a wrapper can import the binary of its own name.
        passedImporter ||= path === importer.path;
        if (path === importer.path) continue;
        if (files.isInside(path, files.realPath(root))) return { path, root, passedImporter };
        fail(
          "PERMISSION_DENIED",
          `Cannot import '${module}': ${written} is a link to a file outside ${root}`,
          "Put the folder that it points to on the module path instead.",
        );
      }
    }
    return undefined;
  }

  contains(path: string, importer: Origin): boolean {
    return this.folders(importer).some((folder) => this.files.isInside(path, this.files.realPath(folder)));
  }
}
