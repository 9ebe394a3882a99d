#include <scruff.h>
#include <zstd.h>

static ScruffValue finish(const void *output, size_t result) {
  return ZSTD_isError(result) ? scruff_error(ZSTD_getErrorName(result)) : scruff_view(SCRUFF_BYTES, output, result);
}

static ScruffValue compress(ScruffVM *vm, int argc, const ScruffValue *args) {
  int64_t level = argc > 1 && args[1].tag == SCRUFF_INT ? args[1].as_int : ZSTD_CLEVEL_DEFAULT;
  if (level < ZSTD_minCLevel() || level > ZSTD_maxCLevel()) return scruff_errorf("there is no level %lld", (long long)level);
  size_t room = ZSTD_compressBound(args[0].len);
  void *output = scruff_temp(room);
  return finish(output, ZSTD_compress(output, room, args[0].as_bytes, args[0].len, level));
}

static ScruffValue decompress(ScruffVM *vm, int argc, const ScruffValue *args) {
  unsigned long long size = ZSTD_getFrameContentSize(args[0].as_bytes, args[0].len);
  if (size == ZSTD_CONTENTSIZE_ERROR) return scruff_error("this is not Zstandard data");
  if (size == ZSTD_CONTENTSIZE_UNKNOWN) return scruff_error("the frame does not give its size");
  void *output = scruff_temp(size);
  return finish(output, ZSTD_decompress(output, size, args[0].as_bytes, args[0].len));
}

SCRUFF_MODULE(zstd, module) {
  scruff_function(module, "compress", "(data: bytes, level?: int) -> bytes", compress);
  scruff_function(module, "decompress", "(frame: bytes) -> bytes", decompress);
  return 0;
}
