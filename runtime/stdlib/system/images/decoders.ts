// The PNG and JPEG decoders fail by throwing through their own frames, which loses that stack and memory for good.
// Some hundreds of damaged files would end them for the whole process, so an instance is replaced once it has failed.
import type { MozJPEGModule } from "@jsquash/jpeg/codec/dec/mozjpeg_dec.js";
import type { InitOutput } from "@jsquash/png/codec/pkg/squoosh_png.js";
import type { Pixels } from "./pixels.js";

/** Null, or an exception, if the data is damaged. */
export type Decoder = (bytes: Uint8Array<ArrayBuffer>) => Pixels | null;

/** The package's own glue keeps one instance for ever. To decode, the module needs only to hand over its picture. */
export function pngDecoder(module: WebAssembly.Module): Decoder {
  let idle: InitOutput | undefined;
  let decoded: Pixels | null = null;
  const instantiate = (): InitOutput => {
    const take = (at: number, length: number, width: number, height: number): void => {
      decoded = { width, height, data: new Uint8Array(wasm.memory.buffer, at >>> 0, length >>> 0).slice() };
      wasm.__wbindgen_free(at, length, 1);
    };
    const refuse = (): never => {
      throw new Error("The PNG decoder failed");
    };
    const imports = WebAssembly.Module.imports(module).map(({ name }) => [
      name,
      name.includes("clampedarray") ? take : refuse,
    ]);
    const wbg = Object.fromEntries(imports) as WebAssembly.ModuleImports;
    const wasm = new WebAssembly.Instance(module, { wbg }).exports as unknown as InitOutput;
    return wasm;
  };
  return (bytes) => {
    const wasm = idle ?? instantiate();
    idle = undefined;
    const at = wasm.__wbindgen_malloc(bytes.length, 1) >>> 0;
    new Uint8Array(wasm.memory.buffer).set(bytes, at);
    wasm.decode(at, bytes.length);
    const image = decoded;
    [idle, decoded] = [wasm, null];
    return image;
  };
}

/** What Emscripten's glue needs to start a codec quietly, at once, and with nothing to fetch. */
export function emscriptenOptions(
  module: WebAssembly.Module,
  printErr = (_warning: string): void => {},
): object {
  return {
    print() {},
    printErr,
    instantiateWasm: (imports: WebAssembly.Imports, done: (instance: WebAssembly.Instance) => void) =>
      done(new WebAssembly.Instance(module, imports)),
  };
}

/** Turns pictures upright, as their EXIF orientation says. */
export async function jpegDecoder(
  create: (options: object) => Promise<MozJPEGModule>,
  module: WebAssembly.Module,
): Promise<Decoder> {
  let lostPixels = false;
  const options = (): object =>
    emscriptenOptions(module, (warning) => void (lostPixels ||= /premature end/i.test(warning)));
  let codec = await create(options());
  return (bytes) => {
    // The codec fills a cut picture with gray, and warns. With an end marker added, it warns only if pixels are lost.
    const ended = new Uint8Array(bytes.length + 2);
    ended.set(bytes);
    ended.set([0xff, 0xd9], bytes.length);
    lostPixels = false;
    try {
      const image = codec.decode(ended, true);
      return image && !lostPixels
        ? { width: image.width, height: image.height, data: new Uint8Array(image.data.buffer) }
        : null;
    } catch (error) {
      // The options become the codec, with no need to wait.
      void create((codec = options() as MozJPEGModule));
      throw error;
    }
  };
}
