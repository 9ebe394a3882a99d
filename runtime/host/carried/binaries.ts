// scripts/bundling/carried.js writes this folder anew for each bundle of the library. The command line has it as it is.

/** The packages' .wasm files, by their specifiers: deflated and in base64, or in workerd compiled. */
export const binaries: Record<string, (() => Promise<{ default: string | WebAssembly.Module }>) | undefined> =
  {};
