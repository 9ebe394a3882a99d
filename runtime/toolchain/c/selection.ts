// Chooses the sources to compile from a module's own files and its libraries' checkouts.
import { isC, isCpp } from "../sources.js";
import { includesIn } from "./includes.js";
import { folderOf, isForeign, isWithin, matcher, normalize, type SourceTree } from "./tree.js";
import { isAuxiliary } from "./auxiliary.js";

export interface Selection {
  /** Every file that is not excluded, headers too. */
  offered: string[];
  /** The module's own sources, and those that were asked for by name. Each must compile. */
  required: string[];
  /** What seems to be a library. One that does not compile matters only if it is needed. */
  optional: string[];
  /** The libraries' tests, examples and programs, of which one is compiled only if it proves to be needed. */
  spare: string[];
  archives: string[];
}

export interface SelectionSettings {
  sources?: readonly string[];
  exclude?: readonly string[];
}

export const isSource = (path: string): boolean => isC(path) || isCpp(path);

/** A `main` under an #if is a library's self-test, which is off unless asked for. */
function definesMain(code: string): boolean {
  let depth = 0;
  for (const [, directive] of code.matchAll(
    /^[ \t]*#[ \t]*(if|endif)|^[^"\n]*?\bmain\s*\([^;{}]*\)\s*(?:try\s*)?\{/gm,
  )) {
    if (directive) depth += directive === "if" ? 1 : -1;
    else if (depth === 0) return true;
  }
  return false;
}

/** A checkout may hold an archive that was built for the machine itself. The second mark is that of LLVM's bitcode. */
function holdsWasm(tree: SourceTree, archive: string): boolean {
  const bytes = new TextDecoder("latin1").decode(tree.bytes(archive));
  return ["\0asm\x01\0\0\0", "BC\xC0\xDE"].some((mark) => bytes.includes(mark));
}

/** Tells a library's code from its programs, and a file that only includes other sources from those parts. */
function libraryAmong(tree: SourceTree, candidates: string[]): string[] {
  const files = candidates.map((path) => {
    const code = tree.code(path);
    const parts = includesIn(code)
      .map(({ name }) => normalize(`${folderOf(path)}/${name}`))
      .filter((part) => part !== path && candidates.includes(part));
    return { path, parts, isProgram: definesMain(code), isBundle: !code.includes("{") };
  });
  const programs = new Set(files.filter(({ isProgram }) => isProgram).map(({ path }) => path));
  const library = files.filter(({ path, parts }) => ![path, ...parts].some((part) => programs.has(part)));
  const bundled = new Set(library.flatMap(({ parts, isBundle }) => (isBundle ? parts : [])));
  return library.map(({ path }) => path).filter((path) => !bundled.has(path));
}

/** The settings' patterns that name no source, which are surely mistakes. */
export function unmatchedSources(tree: SourceTree, { sources = [] }: SelectionSettings): string[] {
  const usable = tree.paths.filter((path) => isSource(path) || path.endsWith(".a"));
  return sources.filter((pattern) => !usable.some(matcher(pattern)));
}

export function selectSources(tree: SourceTree, { sources, exclude = [] }: SelectionSettings): Selection {
  const exclusions = exclude.map(matcher);
  const paths = tree.paths.filter((path) => !exclusions.some((matches) => matches(path)));
  const patterns = (sources ?? ["lib"]).map(normalize);
  const checkouts = patterns.filter(
    (folder) => isForeign(`${folder}/`) && paths.some((path) => isWithin(path, folder)),
  );
  const matchers = patterns.filter((pattern) => !checkouts.includes(pattern)).map(matcher);
  const named = paths.filter((path) => matchers.some((matches) => matches(path)));
  const own = named.some((path) => isSource(path) && !isForeign(path))
    ? []
    : paths.filter((path) => !isForeign(path));
  const required = [...own, ...named];

  const found = paths.filter(
    (path) => !required.includes(path) && checkouts.some((folder) => isWithin(path, folder)),
  );
  const likely = found.filter((path) =>
    checkouts.some((folder) => isWithin(path, folder) && !isAuxiliary(path.slice(folder.length + 1))),
  );
  const optional = libraryAmong(tree, likely.filter(isSource));
  return {
    offered: paths,
    required: required.filter(isSource),
    optional,
    spare: found.filter((path) => isSource(path) && !optional.includes(path)),
    archives: [...required, ...found].filter(
      (path) => path.endsWith(".a") && (required.includes(path) || holdsWasm(tree, path)),
    ),
  };
}

/** Whether a source seems to define a function or variable, as the linker names it. */
export function seemsToDefine(tree: SourceTree, path: string, symbol: string): boolean {
  const name = /(\w+)(?:[<(].*)?$/.exec(symbol)?.[1];
  if (!name || !tree.text(path).includes(name)) return false;
  const definition = `^(?!static\\b|\\s|#)[^\\n;=(]*?\\b${name}\\s*(?:\\([^;{}]*\\{|(?:\\[[^\\]]*\\]\\s*)*=)`;
  return new RegExp(definition, "m").test(tree.code(path));
}
