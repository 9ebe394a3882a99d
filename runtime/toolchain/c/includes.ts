// Works out a source's include folders from what it includes, since a checkout's own build files are not read.
import { isAuxiliary } from "./auxiliary.js";
import { folderOf, isForeign, isHeader, normalize, type SourceTree } from "./tree.js";

interface Include {
  /** Empty if a macro gives it. */
  name: string;
  quoted: boolean;
}

export interface Search {
  /** For `#include "x"`, before all others. */
  quoted: string[];
  /** For both forms, before and after the system's. Only folders that are meant as such may hide its headers. */
  before: string[];
  after: string[];
  /** The files that it may include under any condition, and itself. */
  reached: string[];
  usesCppSdk: boolean;
}

const INCLUDE =
  /(?:^[ \t]*#[ \t]*(?:include(?:_next)?|embed)\b|__has_include\s*\()[ \t]*(?:"([^"\n]+)"|<([^>\n]+)>|\w)/gm;

export function includesIn(code: string): Include[] {
  return Array.from(code.matchAll(INCLUDE), ([, quoted, angled]) => ({
    name: quoted ?? angled ?? "",
    quoted: quoted !== undefined,
  }));
}

const isIncludeFolder = (folder: string): boolean => /(^|\/)(include|inc)$/.test(folder);

/** Orders folders by how likely each is to hold what a source means: near to it, public, and shallow. */
function byLikelihood(source: string): (a: string, b: string) => number {
  const home = source.split("/");
  const score = (folder: string): number => {
    const parts = folder.split("/");
    const shared = [...parts, ""].findIndex((part, i) => part !== home[i]);
    const isAside = isAuxiliary(`${parts.slice(shared).join("/")}/`);
    return (isAside ? -1e6 : 0) + shared * 1e4 + (isIncludeFolder(folder) ? 1e2 : 0) - parts.length;
  };
  return (a, b) => score(b) - score(a);
}

export class IncludeFinder {
  private readonly includes = new Map<string, Include[]>();
  private readonly byFileName = new Map<string, string[]>();
  /** The libraries' `include` folders. */
  private readonly published = new Set<string>();

  /** `given` are the folders that the user named. Files that are not `offered` are found only through those. */
  constructor(
    private readonly tree: SourceTree,
    private readonly given: readonly string[],
    offered: readonly string[],
  ) {
    for (const path of offered.filter(isForeign)) {
      const name = path.slice(path.lastIndexOf("/") + 1);
      this.byFileName.set(name, [...(this.byFileName.get(name) ?? []), path]);
      const folder = /^lib\/(?:.*?\/)??include(?=\/)/.exec(path)?.[0];
      if (folder && isHeader(path) && !isAuxiliary(folder)) this.published.add(folder);
    }
  }

  searchFor(source: string): Search {
    // The module's include/ overrides a library's headers, but its other files must not be taken for them.
    const own = isForeign(source) ? ["include"] : [".", "include"];
    const first = [...own, ...this.given];
    const order = byLikelihood(source);
    const [quoted, angled] = [new Set<string>(), new Set<string>()];
    const reached = new Set([source]);
    let usesCppSdk = false;
    for (const path of reached) {
      for (const include of this.includesOf(path)) {
        const { name } = include;
        usesCppSdk ||= name === "scruff.hpp";
        // What a macro names is most often found from a folder above the file.
        if (!name) for (let up = path; isForeign(up);) quoted.add((up = folderOf(up)));
        const holds = (folder: string): boolean => this.tree.has(normalize(`${folder}/${name}`));
        const plain = [...(include.quoted ? [folderOf(path)] : []), ...first].find(holds);
        const folder = plain ?? this.foldersWith(name).sort(order).at(0) ?? ["."].find(holds);
        if (folder === undefined) continue;
        if (plain === undefined) (include.quoted ? quoted : angled).add(folder);
        reached.add(normalize(`${folder}/${name}`));
      }
    }
    return {
      quoted: [...first, ...[...quoted].sort(order)],
      before: [...own, ...[...this.published].sort(order)],
      after: [...this.given, ...[...angled].sort(order), "lib", ...(isForeign(source) ? ["."] : [])],
      reached: [...reached],
      usesCppSdk,
    };
  }

  private includesOf(path: string): Include[] {
    const includes = this.includes.get(path) ?? includesIn(this.tree.code(path));
    this.includes.set(path, includes);
    return includes;
  }

  private foldersWith(name: string): string[] {
    const ending = `/${normalize(name)}`;
    const paths = this.byFileName.get(ending.slice(ending.lastIndexOf("/") + 1)) ?? [];
    return paths.filter((path) => path.endsWith(ending)).map((path) => path.slice(0, -ending.length));
  }
}
