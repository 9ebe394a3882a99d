// What scripts/build-modules.js writes.
declare module "*.base64.js" {
  const base64: string;
  export default base64;
  /** Only in workerd's bundle. */
  export const metered: WebAssembly.Module | undefined;
}
