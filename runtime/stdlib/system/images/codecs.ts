// The packages' own wrappers are asynchronous, so their WebAssembly modules are used directly.
import { readPackageFile } from "#platform";
import { Lazy } from "../../lazy.js";
import { jpegDecoder, pngDecoder } from "./decoders.js";

/** Without the bytes, as in a browser, the package fetches them from beside itself. */
function emscriptenOptions(wasm: string): object {
  return { wasmBinary: readPackageFile(`@jsquash/${wasm}.wasm`), print() {}, printErr() {} };
}

export const png = new Lazy(async () => {
  const codec = await import("@jsquash/png/codec/pkg/squoosh_png.js");
  await codec.default(
    readPackageFile("@jsquash/png/codec/pkg/squoosh_png_bg.wasm") as BufferSource | undefined,
  );
  const { __wbindgen_wasm_module: module } = codec.default as unknown as Record<string, WebAssembly.Module>;
  return { encode: codec.encode, decode: pngDecoder(module) };
});

export const jpeg = new Lazy(async () => {
  const [decode, encoder, { defaultOptions }] = await Promise.all([
    import("@jsquash/jpeg/codec/dec/mozjpeg_dec.js").then((glue) =>
      jpegDecoder(glue.default, readPackageFile("@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm")),
    ),
    import("@jsquash/jpeg/codec/enc/mozjpeg_enc.js").then((glue) =>
      glue.default(emscriptenOptions("jpeg/codec/enc/mozjpeg_enc")),
    ),
    import("@jsquash/jpeg/meta.js"),
  ]);
  return { decode, encoder, defaultOptions };
});

export const webp = new Lazy(async () => {
  const [decoder, encoder, { defaultOptions }] = await Promise.all([
    import("@jsquash/webp/codec/dec/webp_dec.js").then((glue) =>
      glue.default(emscriptenOptions("webp/codec/dec/webp_dec")),
    ),
    import("@jsquash/webp/codec/enc/webp_enc_simd.js").then((glue) =>
      glue.default(emscriptenOptions("webp/codec/enc/webp_enc_simd")),
    ),
    import("@jsquash/webp/meta.js"),
  ]);
  return { decoder, encoder, defaultOptions };
});

/** Node shows a CommonJS package's exports under `default` alone when it cannot work out their names. */
function commonJs<Exports extends object>(namespace: Exports, name: keyof Exports): Exports {
  return name in namespace ? namespace : (namespace as { default: Exports }).default;
}

export const gifReader = new Lazy(async () => commonJs(await import("omggif"), "GifReader"));
export const gifWriter = new Lazy(async () => commonJs(await import("gifenc"), "quantize"));
export const bmp = new Lazy(() => import("fast-bmp"));
export const headers = new Lazy(() => import("image-dimensions"));

export const CODECS = [png, jpeg, webp, gifReader, gifWriter, bmp, headers];
