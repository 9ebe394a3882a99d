// PNG through Sean Barrett's stb libraries, which the build takes from the system's libstb-dev.
#include <scruff.h>

#define STB_IMAGE_IMPLEMENTATION
#define STBI_ONLY_PNG
#define STBI_NO_STDIO
#include <stb_image.h>

#define STB_IMAGE_WRITE_IMPLEMENTATION
#define STBI_WRITE_NO_STDIO
#include <stb_image_write.h>

#define MAX_SIDE 8192

static ScruffValue encode(ScruffVM *vm, int argc, const ScruffValue *args) {
  int64_t width = args[0].as_int, height = args[1].as_int;
  if (width < 1 || height < 1 || width > MAX_SIDE || height > MAX_SIDE) {
    return scruff_errorf("each side must be from 1 to %d pixels", MAX_SIDE);
  }
  if (args[2].len != width * height * 4) return scruff_errorf("rgba must have %lld bytes", width * height * 4);
  int len;
  unsigned char *png = stbi_write_png_to_mem(args[2].as_bytes, 0, width, height, 4, &len);
  if (!png) return scruff_error("out of memory");
  ScruffValue result = scruff_bytes(png, len);
  free(png);
  return result;
}

static ScruffValue decode(ScruffVM *vm, int argc, const ScruffValue *args) {
  int width, height;
  unsigned char *rgba = stbi_load_from_memory(args[0].as_bytes, args[0].len, &width, &height, NULL, 4);
  if (!rgba) return scruff_errorf("not a PNG: %s", stbi_failure_reason());
  ScruffValue picture = scruff_dict(3);
  picture.entries[0] = scruff_entry("width", scruff_int(width));
  picture.entries[1] = scruff_entry("height", scruff_int(height));
  picture.entries[2] = scruff_entry("rgba", scruff_bytes(rgba, (size_t)width * height * 4));
  stbi_image_free(rgba);
  return picture;
}

SCRUFF_MODULE(png, module) {
  scruff_function(module, "encode", "(width: int, height: int, rgba: bytes) -> bytes", encode, "Pixels to a PNG.");
  scruff_function(module, "decode", "(png: bytes) -> dict", decode, "A PNG to its width, height and rgba.");
  return 0;
}
