/**
 * Clang and Binaryen are WebAssembly. V8 would optimise most of them, in the background, on the cores that the build
 * needs. This has it wait for the functions that are really hot, which saves a quarter to a half of a build.
 */
export const LATE_OPTIMISING = "--wasm-tiering-budget=100000000";
