#include <scruff.h>

#include "crc32.h"
#include "xxh64.h"

static ScruffType crc32_type = {.name = "Crc32", .drop = free};
static ScruffType xxh64_type = {.name = "Xxh64", .drop = free};

static ScruffValue new_object(const ScruffType *type, const void *state, size_t size) {
  void *object = malloc(size);
  return object ? scruff_object(type, memcpy(object, state, size)) : scruff_error("out of memory");
}

// Text, because a script's ints are signed and half of all digests would be negative.
static ScruffValue hex_digest(const Xxh64 *state) {
  uint64_t digest = xxh64_digest(state);
  char text[16];
  for (int i = 15; i >= 0; i--, digest >>= 4) text[i] = "0123456789abcdef"[digest & 15];
  return scruff_string_n(text, sizeof text);
}

static ScruffValue crc32(ScruffVM *vm, int argc, const ScruffValue *args) {
  return scruff_int(crc32_update(0, args[0].as_bytes, args[0].len));
}

static ScruffValue crc32_stream(ScruffVM *vm, int argc, const ScruffValue *args) {
  uint32_t crc = 0;
  return new_object(&crc32_type, &crc, sizeof crc);
}

static ScruffValue crc32_stream_update(ScruffVM *vm, int argc, const ScruffValue *args) {
  uint32_t *crc = args[0].as_object;
  *crc = crc32_update(*crc, args[1].as_bytes, args[1].len);
  return args[0];
}

static ScruffValue crc32_stream_digest(ScruffVM *vm, int argc, const ScruffValue *args) {
  return scruff_int(*(uint32_t *)args[0].as_object);
}

static ScruffValue xxh64(ScruffVM *vm, int argc, const ScruffValue *args) {
  Xxh64 state = xxh64_start(argc > 1 ? args[1].as_int : 0);
  xxh64_update(&state, args[0].as_bytes, args[0].len);
  return hex_digest(&state);
}

static ScruffValue xxh64_stream(ScruffVM *vm, int argc, const ScruffValue *args) {
  Xxh64 state = xxh64_start(argc > 0 ? args[0].as_int : 0);
  return new_object(&xxh64_type, &state, sizeof state);
}

static ScruffValue xxh64_stream_update(ScruffVM *vm, int argc, const ScruffValue *args) {
  xxh64_update(args[0].as_object, args[1].as_bytes, args[1].len);
  return args[0];
}

static ScruffValue xxh64_stream_digest(ScruffVM *vm, int argc, const ScruffValue *args) {
  return hex_digest(args[0].as_object);
}

SCRUFF_MODULE(hash, module) {
  crc32_prepare();
  scruff_type(module, &crc32_type);
  scruff_type(module, &xxh64_type);
  scruff_function(module, "crc32", "(data: string|bytes) -> int", crc32, "The CRC-32 of zip and PNG.");
  scruff_function(module, "xxh64", "(data: string|bytes, seed?: int) -> string", xxh64, "XXH64, as 16 hex digits.");
  scruff_function(module, "Crc32", "() -> Crc32", crc32_stream, "A CRC-32 to be fed in pieces.");
  scruff_function(module, "Xxh64", "(seed?: int) -> Xxh64", xxh64_stream, "An XXH64 to be fed in pieces.");
  scruff_function(module, "Crc32.update", "(self: Crc32, data: string|bytes) -> Crc32", crc32_stream_update,
                  "Adds a piece, and returns the same object.");
  scruff_function(module, "Crc32.digest", "(self: Crc32) -> int", crc32_stream_digest, "The checksum so far.");
  scruff_function(module, "Xxh64.update", "(self: Xxh64, data: string|bytes) -> Xxh64", xxh64_stream_update,
                  "Adds a piece, and returns the same object.");
  scruff_function(module, "Xxh64.digest", "(self: Xxh64) -> string", xxh64_stream_digest, "The hash so far.");
  return 0;
}
