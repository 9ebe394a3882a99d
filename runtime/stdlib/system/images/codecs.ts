// The packages' own wrappers are asynchronous, so their WebAssembly modules are used directly.
import type { MozJPEGModule as JpegEncoder } from "@jsquash/jpeg/codec/enc/mozjpeg_enc.js";
import type { WebPModule as WebpDecoder } from "@jsquash/webp/codec/dec/webp_dec.js";
import type { WebPModule as WebpEncoder } from "@jsquash/webp/codec/enc/webp_enc.js";
import { Lazy } from "../../lazy.js";
import { packageModule } from "../../package-binaries.js";
import { emscriptenOptions, jpegDecoder, pngDecoder } from "./decoders.js";

async function emscripten<Codec>(
  glue: Promise<{ default: (options: object) => Promise<Codec> }>,
  module: Promise<WebAssembly.Module>,
): Promise<Codec> {
  const [{ default: create }, compiled] = await Promise.all([glue, module]);
  return create(emscriptenOptions(compiled));
}

export const png = new Lazy(async () => {
  const [codec, module] = await Promise.all([
    import("@jsquash/png/codec/pkg/squoosh_png.js"),
    packageModule("@jsquash/png/codec/pkg/squoosh_png_bg.wasm"),
  ]);
  await codec.default(module);
  return { encode: codec.encode, decode: pngDecoder(module) };
});

export const jpeg = new Lazy(async () => {
  const [glue, module, encoder, { defaultOptions }] = await Promise.all([
    import("@jsquash/jpeg/codec/dec/mozjpeg_dec.js"),
    packageModule("@jsquash/jpeg/codec/dec/mozjpeg_dec.wasm"),
    emscripten<JpegEncoder>(
      import("@jsquash/jpeg/codec/enc/mozjpeg_enc.js"),
      packageModule("@jsquash/jpeg/codec/enc/mozjpeg_enc.wasm"),
    ),
    import("@jsquash/jpeg/meta.js"),
  ]);
  return { decode: await jpegDecoder(glue.default, module), encoder, defaultOptions };
});

export const webp = new Lazy(async () => {
  const [decoder, encoder, { defaultOptions }] = await Promise.all([
    emscripten<WebpDecoder>(
      import("@jsquash/webp/codec/dec/webp_dec.js"),
      packageModule("@jsquash/webp/codec/dec/webp_dec.wasm"),
    ),
    emscripten<WebpEncoder>(
      import("@jsquash/webp/codec/enc/webp_enc_simd.js"),
      packageModule("@jsquash/webp/codec/enc/webp_enc_simd.wasm"),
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
