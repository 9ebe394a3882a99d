// What to read when a file cannot be loaded.

export const READ_THE_ABI = "docs/abi.md says what a module must be, and docs/modules.md how to build one.";

export function adviceFor(origin: string): string {
  return `It seems to be ${origin}. See "Other .wasm files" in docs/abi.md.`;
}

/** The imports that give away a toolchain whose output needs a host of its own. */
const TELLTALES = [
  [/^(wbg|__wbindgen\w*)\.|_bg\.js\./, "made by wasm-bindgen, for its own JavaScript"],
  [
    /^env\.(_*emscripten|_*syscall|invoke_|_abort_js)|^a\.|^GOT\./,
    "made by Emscripten, for its own JavaScript",
  ],
  [/^go(js)?\./, "made by Go, for its own JavaScript"],
  [/^extism:/, "an Extism plug-in"],
  [/^wasi_unstable\./, "built for a WASI older than preview 1"],
] as const;

export function adviceOnImport(namespace: string, name: string): string {
  const full = `${namespace}.${name}`.slice(0, 200);
  return adviceFor(TELLTALES.find(([pattern]) => pattern.test(full))?.[1] ?? "built for another host");
}
