// A file's text. Vite goes by the suffix, and esbuild by `with { type: "text" }`.
declare module "*?raw" {
  const text: string;
  export default text;
}
