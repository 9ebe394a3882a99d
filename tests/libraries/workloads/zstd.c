#include <zstd.h>

#include "native.h"

long work(const char *data, size_t size) {
  size_t room = ZSTD_compressBound(size);
  char *frame = malloc(room), *copy = malloc(size);
  size_t packed = ZSTD_compress(frame, room, data, size, ZSTD_CLEVEL_DEFAULT);
  long result = packed + ZSTD_decompress(copy, size, frame, packed);
  free(frame), free(copy);
  return result;
}
