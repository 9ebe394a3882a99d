/** The small modules that the loader assembles, for workerd, which compiles no bytes. */
export const helpers: { readonly adapter?: WebAssembly.Module; readonly trap?: WebAssembly.Module } = {};
