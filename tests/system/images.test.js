import { gzipSync } from "node:zlib";
import { encode } from "fast-bmp";
import { GifWriter } from "omggif";
import { describe, expect, test } from "vitest";
import { errorFrom, FILES, linesFrom, run } from "./support.js";

function bmp(width, height, channel) {
  const data = Uint8Array.from({ length: width * height * 3 }, (_, at) => channel(at));
  return encode({ width, height, data, channels: 3, components: 3, bitsPerPixel: 24 });
}

const PRELUDE = `image := load_image("a.bmp")
  func reds(image) {
    return map(range(image.height()), func(y) { return map(range(image.width()), func(x) { return image.get_pixel(x, y)[0] }) })
  }
`;
const holding = (picture) => ({ files: { "a.bmp": picture }, grants: FILES });
/** Three by two, with reds of 0, 30, 60 and 90, 120, 150. */
const small = holding(bmp(3, 2, (at) => at * 10));

test.for([
  [
    "[type(image), image.width, image.height(), image.format(), image.get_pixel(1, 0)]",
    "[image, 3, 2, bmp, [30, 40, 50, 255]]",
  ],
  ["reds(image.crop(1, 1, 9, 9))", "[[120, 150]]"],
  ["reds(image.rotate(90))", "[[90, 0], [120, 30], [150, 60]]"],
  ["reds(image.rotate(180))", "[[150, 120, 90], [60, 30, 0]]"],
  ["reds(image.rotate(270))", "[[60, 150], [30, 120], [0, 90]]"],
  ['reds(image.flip("horizontal"))', "[[60, 30, 0], [150, 120, 90]]"],
  ['reds(image.flip("vertical"))', "[[90, 120, 150], [0, 30, 60]]"],
  ["image.to_grayscale().get_pixel(1, 0)", "[38, 38, 38, 255]"],
  ["image.adjust_brightness(-0.8).get_pixel(1, 0)", "[0, 0, 10, 255]"],
  ["image.adjust_contrast(100).get_pixel(1, 1)", "[97, 137, 177, 255]"],
  ["reds(image.blur(0.5))", "[[13, 40, 66], [84, 110, 137]]"],
  ["[image.set_pixel(0, 0, 1, 2, 3), image.get_pixel(0, 0)]", "[true, [1, 2, 3, 255]]"],
  ['[image.resize(9, 9).height(), image.resize(9, 9, "fit").height(), image.height()]', "[9, 6, 2]"],
  ["[resize_image(image, 30, 30), image.width(), image.height()]", "[Resized to 30x30, 30, 20]"],
])("%s", async ([expression, expected]) => {
  expect(await linesFrom(`${PRELUDE}print(${expression})`, small)).toEqual([expected]);
});

test.for([7, 20, 53])("resizing a row of 20 to %i follows Lanczos's formula", async (width) => {
  const red = (x) => (x * x * 37) % 256;
  const sinc = (x) => (x === 0 ? 1 : Math.sin(Math.PI * x) / (Math.PI * x));
  const kernel = (x) => (Math.abs(x) < 3 ? sinc(x) * sinc(x / 3) : 0);
  const ratio = 20 / width;
  const { value } = await run(
    `${PRELUDE}return reds(image.resize(${width}, 1))[0]`,
    holding(bmp(20, 1, (at) => red(Math.floor(at / 3)))),
  );
  expect(value).toHaveLength(width);
  value.forEach((actual, i) => {
    const weights = Array.from({ length: 20 }, (_, x) =>
      kernel((x + 0.5 - (i + 0.5) * ratio) / Math.max(ratio, 1)),
    );
    const exact =
      weights.reduce((sum, weight, x) => sum + weight * red(x), 0) / weights.reduce((a, b) => a + b);
    expect(Math.abs(actual - Math.min(255, Math.max(0, exact)))).toBeLessThan(0.51);
  });
});

test.for([
  ["png", 0, 0],
  ["webp", 0, 0],
  ["bmp", 0, 0],
  ["gif", 16, 0],
  ["jpg", 8, 255],
])("%s is written and read back", async ([format, tolerance, alpha]) => {
  const source = `${PRELUDE}image.set_pixel(0, 0, 200, 100, 50, 0)
    image.save("b.${format}")
    back := load_image("b.${format}")
    return [back.width(), back.height(), back.get_pixel(0, 0)[3], back.get_pixel(5, 5)]`;
  const { value, error } = await run(source, holding(bmp(16, 9, (at) => [200, 100, 50][at % 3])));
  expect(error).toBeUndefined();
  expect(value.slice(0, 3)).toEqual([16, 9, alpha]);
  [200, 100, 50, 255].forEach((channel, i) =>
    expect(Math.abs(value[3][i] - channel)).toBeLessThanOrEqual(tolerance),
  );
});

test.for(["png", "webp", "bmp", "jpg"])(
  "a cut %s file is a clear error, and the codec works afterwards",
  async (format) => {
    const source = `${PRELUDE}image.save("good.${format}")
    io_copy_range("good.${format}", "cut", 0, 45)
    try { load_image("cut") } except e { print(e.message) }
    print(load_image("good.${format}").width())`;
    expect(await linesFrom(source, small)).toEqual([
      expect.stringMatching(/^Cannot load image 'cut': the (format is not|\w+ data is damaged)/),
      "3",
    ]);
  },
);

/** Two by two. `tables` are the 32-bit words after the first 40 bytes of the header: masks or a palette. */
function bmpOf({ depth, compression = 0, height = 2, headerBytes = 40, tables = [], pixels }) {
  const head = [
    54 + 4 * tables.length,
    headerBytes,
    2,
    height,
    1 | (depth << 16),
    compression,
    0,
    0,
    0,
    0,
    0,
  ];
  const words = Uint32Array.from([0, 0, ...head, ...tables]);
  return Buffer.concat([
    Buffer.from("BM"),
    Buffer.from(words.buffer),
    Buffer.from(pixels.replace(/ /g, ""), "hex"),
  ]);
}

const PALETTE = [0xff0000, 0x0000ff];

test.for([
  ["1 bit", { depth: 1, tables: PALETTE, pixels: "c0000000 40000000" }],
  ["4 bits", { depth: 4, tables: PALETTE, pixels: "11000000 01000000" }],
  ["8 bits", { depth: 8, tables: PALETTE, pixels: "01010000 00010000" }],
  ["runs of 4 bits", { depth: 4, compression: 2, tables: PALETTE, pixels: "0211 0000 0201 0001" }],
  ["runs of 8 bits", { depth: 8, compression: 1, tables: PALETTE, pixels: "0201 0000 0003 00010000 0001" }],
  ["16 bits", { depth: 16, pixels: "1f001f00 007c1f00" }],
  ["5-6-5 bits", { depth: 16, compression: 3, tables: [0xf800, 0x7e0, 0x1f], pixels: "1f001f00 00f81f00" }],
  ["24 bits, top down", { depth: 24, height: -2, pixels: "0000ff ff0000 0000 ff0000 ff0000 0000" }],
  ["32 bits", { depth: 32, pixels: "ff000000 ff000000 0000ff00 ff000000" }],
  [
    "masks without alpha",
    {
      depth: 32,
      compression: 3,
      tables: [0xff, 0xff00, 0xff0000],
      pixels: "0000ff00 0000ff00 ff000000 0000ff00",
    },
  ],
  [
    "masks with alpha",
    {
      depth: 32,
      compression: 3,
      headerBytes: 56,
      tables: [0xff000000, 0xff0000, 0xff00, 0xff],
      pixels: "ffff0000 ffff0000 800000ff ffff0000",
    },
    128,
  ],
])("a BMP of %s is read", async ([, kind, alpha = 255]) => {
  const source = `${PRELUDE}return [reds(image), image.get_pixel(0, 0), image.get_pixel(1, 1)]`;
  const { value, error } = await run(source, holding(bmpOf(kind)));
  expect(error?.message ?? value).toEqual([
    [
      [255, 0],
      [0, 0],
    ],
    [255, 0, 0, alpha],
    [0, 0, 255, 255],
  ]);
});

/** 32 by 16, and dark but for its top left corner. */
async function cornerPicture(format) {
  const picture = bmp(32, 16, (at) => (at % 96 < 24 && at < 96 * 8 ? 255 : 0));
  const { value } = await run(
    `${PRELUDE}image.save("a.${format}")\nreturn read_binary_file("a.${format}")`,
    holding(picture),
  );
  return Buffer.from(value);
}

const hex = (digits) => Buffer.from(digits.replaceAll(" ", ""), "hex");
const bigEndian = (number) => hex(number.toString(16).padStart(8, "0"));
const joined = (...parts) => Buffer.concat(parts.map((part) => Buffer.from(part)));
const riff = (name, data) =>
  joined(name, bigEndian(data.length).reverse(), data, Buffer.alloc(data.length % 2));

/** Each puts EXIF into the corner picture. */
const WITH_EXIF = {
  jpg: (file, exif) =>
    joined(file.subarray(0, 2), [0xff, 0xe1, 0, exif.length + 8], "Exif\0\0", exif, file.subarray(2)),
  png(file, exif) {
    const chunk = joined("eXIf", exif);
    const checksum = gzipSync(chunk).subarray(-8, -4).reverse();
    return joined(file.subarray(0, 33), bigEndian(exif.length), chunk, checksum, file.subarray(33));
  },
  webp: (file, exif) =>
    riff(
      "RIFF",
      joined("WEBP", riff("VP8X", hex("08000000 1f0000 0f0000")), file.subarray(12), riff("EXIF", exif)),
    ),
};

describe.each(Object.keys(WITH_EXIF))("the EXIF of a %s file", (format) => {
  async function expectCorner(exif, width, corner) {
    const { value, error } = await run(
      `${PRELUDE}return [image.width(), image.get_pixel(${corner})[0] > 200]`,
      holding(WITH_EXIF[format](await cornerPicture(format), hex(exif))),
    );
    expect(error ?? value).toEqual([width, true]);
  }

  test.for([
    [1, 32, [0, 0]],
    [2, 32, [31, 0]],
    [3, 32, [31, 15]],
    [4, 32, [0, 15]],
    [5, 16, [0, 0]],
    [6, 16, [15, 0]],
    [7, 16, [15, 31]],
    [8, 16, [0, 31]],
  ])("turns it upright from the orientation %i", ([orientation, width, corner]) =>
    expectCorner(`4d4d002a00000008 0001 0112000300000001 000${orientation}0000 00000000`, width, corner),
  );

  test("may be little-endian, and have other fields", () =>
    expectCorner(
      "49492a0008000000 0200 0f01020002000000 41000000 1201030001000000 06000000 00000000",
      16,
      [15, 0],
    ));

  test.skipIf(format === "jpg").for(["4d4d00", "4d4d002affffffff", "4d4d002a00000008 ffff 0112"])(
    "leaves it as it is when it is damaged: %s",
    (exif) => expectCorner(exif, 32, [0, 0]),
  );
});

test("a JPEG that lost pixels is refused, and one that lost only its end marker is not", async () => {
  const jpeg = await cornerPicture("jpg");
  expect((await run(`${PRELUDE}return image.width()`, holding(jpeg.subarray(0, -2)))).value).toBe(32);
  expect((await errorFrom(PRELUDE, holding(jpeg.subarray(0, -3)))).message).toContain("JPEG data is damaged");
});

test.for([
  ["png", 60, 1500],
  ["jpg", 200, 400],
])("many damaged %s files do not wear the codec out", async ([format, kept, count]) => {
  const source = `${PRELUDE}image.save("good.${format}")
    io_copy_range("good.${format}", "cut", 0, ${kept})
    mut refused := 0
    for i in range(${count}) { try { load_image("cut") } except e { refused += 1 } }
    print(refused, load_image("good.${format}").width())`;
  expect(await linesFrom(source, small)).toEqual([`${count} 3`]);
});

test("an interlaced GIF with long codes is read exactly, and one with a wrong code is refused", async () => {
  const [width, height] = [97, 83];
  const row = (y) => Array.from({ length: width }, (_, x) => (x * x * y + (y >> 2)) % 251);
  const rows = Array.from({ length: height }, (_, y) => row(y));
  const pass = (y) => (y % 8 === 0 ? 0 : y % 4 === 0 ? 1 : y % 2 === 0 ? 2 : 3);
  const interlaced = [0, 1, 2, 3].flatMap((wanted) => rows.filter((_, y) => pass(y) === wanted)).flat();
  const bytes = new Uint8Array(20_000);
  const writer = new GifWriter(bytes, width, height, {
    palette: Array.from({ length: 256 }, (_, i) => i << 16),
  });
  writer.addFrame(0, 0, width, height, interlaced);
  const gif = bytes.slice(0, writer.end());
  const frameFlags = 13 + 3 * 256 + 9;
  gif[frameFlags] |= 0x40;
  expect((await run(`${PRELUDE}return reds(image)`, holding(gif))).value).toEqual(rows);
  gif.fill(255, frameFlags + 5, frameFlags + 9);
  expect((await errorFrom(PRELUDE, holding(gif))).message).toContain("GIF data is damaged");
});

test.for([
  ["image.get_pixel(3, 0)", "get_pixel coordinates (3, 0) are outside image bounds 3x2"],
  ["image.set_pixel(0, 0, 256, 0, 0)", "between 0 and 255"],
  ["image.rotate(45)", "rotate only supports 90, 180, or 270 degrees"],
  ["image.resize(0, 1)", "resize: width must be at least 1"],
  ["image.resize(100000, 100000)", "has more than"],
  ['image.save("a.txt")', "unknown extension 'txt'"],
  ['gif_to_webp("a.bmp", "a.webp")', "not a GIF"],
])("%s is refused", async ([source, message]) => {
  expect((await errorFrom(PRELUDE + source, small)).message).toContain(message);
});

test("a header that promises a huge image meets the memory limit, and long resampling the time limit", async () => {
  const bomb = Buffer.from(bmp(1, 1, () => 0));
  for (const field of [18, 22]) bomb.writeUInt32LE(10_000, field);
  expect((await errorFrom(PRELUDE, holding(bomb))).kind).toBe("MEMORY_LIMIT");
  const slow = `${PRELUDE}image.resize(3000, 3000).blur(300)`;
  expect((await errorFrom(slow, { ...small, limits: { timeoutMs: 300 } })).kind).toBe("TIME_LIMIT");
});

test("gif_to_webp keeps the frames and their timing", async () => {
  const gifOf = (colours) => {
    const bytes = new Uint8Array(1024);
    const writer = new GifWriter(bytes, 2, 2, { palette: [0xff0000, 0x0000ff], loop: 0 });
    for (const colour of colours) writer.addFrame(0, 0, 2, 2, Array(4).fill(colour), { delay: 7 });
    return bytes.slice(0, writer.end());
  };
  const source = `gif_to_webp("still.gif", "still.webp", 100, 6, true)
    return [gif_to_webp("moving.gif", "moving.webp"), load_image("still.webp").get_pixel(0, 0), read_binary_file("moving.webp")]`;
  const { value } = await run(source, {
    files: { "still.gif": gifOf([1]), "moving.gif": gifOf([0, 1]) },
    grants: FILES,
  });
  expect(value.slice(0, 2)).toEqual([true, [0, 0, 255, 255]]);
  const webp = Buffer.from(value[2]);
  const chunks = [];
  for (let at = 12; at < webp.length; at += 8 + webp.readUInt32LE(at + 4)) {
    const name = webp.toString("latin1", at, at + 4);
    chunks.push(name === "ANMF" ? `${webp.readUIntLE(at + 20, 3)} ms` : name);
  }
  expect([webp.readUInt32LE(4) + 8, chunks]).toEqual([webp.length, ["VP8X", "ANIM", "70 ms", "70 ms"]]);
});
