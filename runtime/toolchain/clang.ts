import type { Tree } from "@yowasp/clang";
import { loadClang } from "./compilers.js";
import { SDK_HEADERS } from "./headers.js";
import { isC, isCpp, sourceText } from "./sources.js";
import type { BuildOptions, BuildResult, Diagnostic } from "./types.js";

/** The author's files lie in a folder of their own, so that no name can pass for an option or for `usr`. */
const ROOT = "module/";
const COMPILE_FLAGS = [
  ...["-O2", "-msimd128", `-fmacro-prefix-map=${ROOT}=`, "-fno-caret-diagnostics"],
  ...["-Isdk", `-I${ROOT}`, `-I${ROOT}include`, "-idirafter", `${ROOT}lib`],
];
const CPP_FLAGS = ["-std=c++20", "-fno-exceptions"];
const LINK_FLAGS = [
  // A reactor runs its constructors once, in _initialize, and not around every export.
  "-mexec-model=reactor",
  // With the stack first, an overflow traps instead of running into the data.
  "-Wl,--stack-first,-z,stack-size=262144,--strip-all",
  // The default printf refers to stderr, which would make even snprintf import WASI.
  "-lc-printscan-long-double",
];

function toTree(files: BuildOptions["files"]): Tree {
  const root: Tree = Object.create(null);
  for (const [path, contents] of Object.entries(files)) {
    const parts = path.split("/");
    const folder = parts
      .slice(0, -1)
      .reduce((tree, part) => (tree[part] ??= Object.create(null)) as Tree, root);
    folder[parts[parts.length - 1]] = contents;
  }
  return root;
}

/** Clang counts bytes, and diagnostics count characters. */
function characterColumn(text: string, line: number, byteColumn: number): number {
  const bytes = new TextEncoder().encode(text.split(/\r\n?|\n/)[line - 1] ?? "");
  return Array.from(new TextDecoder().decode(bytes.subarray(0, byteColumn - 1))).length + 1;
}

function parseDiagnostics(output: string, files: BuildOptions["files"]): Diagnostic[] {
  const pattern = /^(?:(.+?):(\d+):(\d+)|[^:\n]+): (?:fatal )?(error|warning|note): (.*)$/gm;
  return Array.from(output.matchAll(pattern), ([, path, line, column, level, message]): Diagnostic => {
    const severity = level as Diagnostic["severity"];
    const linked = /^module\/(.+?)\.o: (.*)$/.exec(message);
    if (linked) return { severity, message: linked[2], file: linked[1] };
    if (!path) return { severity, message };
    const file = path.replace(/^module\/(\.\/)?/, "");
    const text = path.startsWith(ROOT) ? sourceText(files, file) : undefined;
    if (text === undefined) return { severity, message: `${message} (in ${path.split("/").pop()}:${line})` };
    return { severity, message, file, line: +line, column: characterColumn(text, +line, +column) };
  });
}

function commandsFor(paths: string[]): string[][] {
  const sources = paths.filter((path) => isC(path) || isCpp(path));
  const compile = sources.map((path) => [
    ...(isCpp(path) ? ["clang++", ...CPP_FLAGS] : ["clang"]),
    ...COMPILE_FLAGS,
    // Warnings about another project's code are of no use to the module's author.
    path.startsWith("lib/") ? "-w" : "-Wall",
    ...["-c", ROOT + path, "-o", `${ROOT}${path}.o`],
  ]);
  const inputs = [...sources.map((path) => `${path}.o`), ...paths.filter((path) => path.endsWith(".a"))];
  const driver = sources.some(isCpp) ? "clang++" : "clang";
  return [...compile, [driver, ...inputs.map((path) => ROOT + path), ...LINK_FLAGS, "-o", "module.wasm"]];
}

export async function compileC(options: BuildOptions): Promise<BuildResult> {
  const { files, onProgress } = options;
  onProgress?.({ stage: "load", loaded: 0, total: 0 });
  const clang = await loadClang(options);
  // With no arguments it only fetches its binary. Left without a callback, it would print its progress.
  await clang.runLLVM(undefined, undefined, {
    fetchProgress: ({ doneLength, totalLength }) =>
      onProgress?.({ stage: "load", loaded: doneLength, total: totalLength }),
  });

  let output = "";
  const decoder = new TextDecoder();
  const collect = (bytes: Uint8Array | null): void => {
    if (bytes) output += decoder.decode(bytes, { stream: true });
  };
  let tree: Tree = { module: toTree(files), sdk: SDK_HEADERS };
  const commands = commandsFor(Object.keys(files).sort());
  try {
    for (const [step, [driver, ...args]] of commands.entries()) {
      onProgress?.({ stage: "compile", loaded: step, total: commands.length });
      const run = clang.commands[driver as "clang" | "clang++"];
      tree = (await run(args, tree, { stdout: collect, stderr: collect, decodeASCII: false })) as Tree;
    }
  } catch {
    const diagnostics = parseDiagnostics(output, files);
    if (!diagnostics.some(({ severity }) => severity === "error")) {
      diagnostics.push({ severity: "error", message: `Clang stopped unexpectedly. ${output}`.trim() });
    }
    return { wasm: undefined, diagnostics };
  }
  return { wasm: tree["module.wasm"] as Uint8Array, diagnostics: parseDiagnostics(output, files) };
}
