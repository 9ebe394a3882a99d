import { fail } from "../../../syntax/errors.js";
import { native, type Builtin } from "../../../values/builtin.js";
import { List } from "../../../values/list.js";
import type { Value } from "../../../values/value.js";
import { inRange } from "../../support/arguments.js";
import { granted, readBytes, READS, writeBytes, WRITES } from "../file-access.js";
import { methodsOf, WithMethods, type Methods } from "../methods.js";
import { extensionOf } from "../paths.js";
import { gifToWebp } from "./animation.js";
import { CODECS, gifReader, webp } from "./codecs.js";
import { decodeImage, encodeImage } from "./formats.js";
import { brighten, contrast, crop, flip, grayscale, rotate, type Pixels } from "./pixels.js";
import { blur, lanczos, resize } from "./resample.js";

declare module "../../../values/native-types.js" {
  interface NativeTypes {
    image: Image;
  }
}

/** A handle: `set_pixel` and `resize_image` change it for every holder, and the other methods make a new one. */
class Image extends WithMethods {
  readonly typeName = "image";

  constructor(
    public pixels: Pixels,
    readonly format: string,
  ) {
    super();
  }

  protected get methods(): Methods {
    return imageMethods;
  }

  override property(name: string): Value | undefined {
    if (name === "format") return this.format;
    return name === "width" || name === "height" ? this.pixels[name] : undefined;
  }

  override display(): string {
    return `<image ${this.pixels.width}x${this.pixels.height}>`;
  }

  override trace(): number {
    return this.pixels.data.length;
  }

  with(pixels: Pixels): Image {
    return new Image(pixels, this.format);
  }

  pixelAt(method: string, x: number, y: number): Uint8Array {
    const { width, height, data } = this.pixels;
    if (x < 0 || y < 0 || x >= width || y >= height) {
      fail(
        "INDEX_OUT_OF_BOUNDS",
        `${method} coordinates (${x}, ${y}) are outside image bounds ${width}x${height}`,
      );
    }
    return data.subarray((y * width + x) * 4, (y * width + x + 1) * 4);
  }
}

const imageMethods = methodsOf([
  native("width(image: image) -> int", "The width in pixels.", ({ pixels }) => pixels.width),
  native("height(image: image) -> int", "The height in pixels.", ({ pixels }) => pixels.height),
  native(
    "format(image: image) -> string",
    "The extension of the file that it came from.",
    ({ format }) => format,
  ),
  native(
    "get_pixel(image: image, x: int, y: int) -> array",
    "A pixel as [r, g, b, a].",
    (image, x, y) => new List(Array.from(image.pixelAt("get_pixel", x, y))),
  ),
  native(
    "set_pixel(image: image, x: int, y: int, r: int, g: int, b: int, a?: int) -> bool",
    "Changes a pixel in place.",
    (image, x, y, r, g, b, a) => {
      const pixel = image.pixelAt("set_pixel", x, y);
      pixel.set([r, g, b, a ?? pixel[3]].map((value) => inRange("set_pixel: color channels", value, 0, 255)));
      return true;
    },
  ),
  native(
    "resize(image: image, width: float, height: float, mode?: string) -> image",
    'A copy of that size, by Lanczos resampling. With "fit" it keeps its proportions and fits inside.',
    (image, width, height, mode, vm) => image.with(resize(vm, image.pixels, width, height, mode === "fit")),
  ),
  native(
    "crop(image: image, x: float, y: float, width: float, height: float) -> image",
    "A copy of a rectangle.",
    (image, x, y, width, height) => image.with(crop(image.pixels, x, y, width, height)),
  ),
  native(
    "rotate(image: image, degrees: float) -> image",
    "A copy turned clockwise by 90, 180 or 270 degrees.",
    (image, degrees) => image.with(rotate(image.pixels, degrees)),
  ),
  native(
    "flip(image: image, direction: string) -> image",
    'A "horizontal" or "vertical" mirror image.',
    (image, direction) => image.with(flip(image.pixels, direction)),
  ),
  native("to_grayscale(image: image) -> image", "A copy in shades of gray.", (image) =>
    image.with(grayscale(image.pixels)),
  ),
  native("blur(image: image, sigma: float) -> image", "A copy with a Gaussian blur.", (image, sigma, vm) =>
    image.with(blur(vm, image.pixels, sigma)),
  ),
  native(
    "adjust_brightness(image: image, factor: float) -> image",
    "A copy with 50 times the factor added to each color.",
    (image, factor) => image.with(brighten(image.pixels, factor)),
  ),
  native(
    "adjust_contrast(image: image, percent: float) -> image",
    "A copy with more contrast, or less if the percentage is negative.",
    (image, percent) => image.with(contrast(image.pixels, percent)),
  ),
  native(
    "save(image: image, path: string) -> bool",
    "Writes the image in the format that the extension names.",
    ({ pixels }, path, vm) => {
      const what = `Failed to save image '${path}'`;
      granted(vm, "fs-write", "save", path);
      return writeBytes(
        vm,
        "save",
        path,
        encodeImage(vm, pixels, extensionOf(vm, path).toLowerCase(), what),
        what,
      );
    },
    WRITES,
  ),
]);

export const imageBuiltins: readonly Builtin[] = [
  native(
    "load_image(path: string) -> image",
    `Reads a PNG, JPEG, WebP, GIF or BMP file. Its methods are ${Array.from(imageMethods.keys(), (name) => `\`${name}\``).join(", ")}.`,
    (path, vm) => {
      const what = `Cannot load image '${path}'`;
      const pixels = decodeImage(vm, readBytes(vm, "load_image", path, what), what);
      return new Image(pixels, extensionOf(vm, path).toLowerCase() || "unknown");
    },
    { ...READS, needs: [...CODECS, lanczos] },
  ),
  native(
    "resize_image(image: image, width: int, height: int) -> string",
    'Resizes an image in place to fit inside the size, keeping its proportions, and returns "Resized to WxH".',
    (image, width, height, vm) => {
      image.pixels = resize(vm, image.pixels, width, height, true);
      return `Resized to ${width}x${height}`;
    },
  ),
  native(
    "gif_to_webp(input: string, output: string, quality?: float, method?: float, lossless?: bool) -> bool",
    "Converts a GIF, animated or not. Quality is 0 to 100 (85), and method 0 to 6 (4). It also needs `fs-read`.",
    (input, output, quality = 85, method = 4, lossless = false, vm) => {
      const [name, what] = ["gif_to_webp", `gif_to_webp failed on '${input}'`];
      const options = {
        quality: inRange(`${name}: quality`, quality, 0, 100),
        method: Math.trunc(inRange(`${name}: method`, method, 0, 6)),
        lossless: Number(lossless),
      };
      granted(vm, "fs-write", name, output);
      return writeBytes(vm, name, output, gifToWebp(vm, readBytes(vm, name, input, what), options, what));
    },
    { ...WRITES, needs: [gifReader, webp] },
  ),
];
