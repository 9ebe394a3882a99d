// Yann Collet's XXH64, fed in pieces of any size.
#pragma once
#include <stdint.h>
#include <string.h>

#define PRIME1 0x9E3779B185EBCA87ULL
#define PRIME2 0xC2B2AE3D27D4EB4FULL
#define PRIME3 0x165667B19E3779F9ULL
#define PRIME4 0x85EBCA77C2B2AE63ULL
#define PRIME5 0x27D4EB2F165667C5ULL
#define STRIPE 32
#define rotate __builtin_rotateleft64

typedef struct {
  uint64_t lanes[4], seed, total;
  uint8_t pending[STRIPE];  // The last `total % STRIPE` bytes.
} Xxh64;

static uint64_t read_word(const uint8_t *data, size_t size) {
  uint64_t word = 0;
  memcpy(&word, data, size);
  return word;
}

static uint64_t xxh64_round(uint64_t lane, uint64_t word) { return rotate(lane + word * PRIME2, 31) * PRIME1; }

static Xxh64 xxh64_start(uint64_t seed) {
  return (Xxh64){.lanes = {seed + PRIME1 + PRIME2, seed + PRIME2, seed, seed - PRIME1}, .seed = seed};
}

static void xxh64_stripes(uint64_t *restrict lanes, const uint8_t *restrict data, size_t count) {
  for (; count > 0; count--, data += STRIPE) {
    for (int i = 0; i < 4; i++) lanes[i] = xxh64_round(lanes[i], read_word(data + 8 * i, 8));
  }
}

static void xxh64_update(Xxh64 *state, const uint8_t *data, size_t len) {
  size_t held = state->total % STRIPE;
  state->total += len;
  if (held > 0) {
    size_t taken = len < STRIPE - held ? len : STRIPE - held;
    memcpy(state->pending + held, data, taken);
    if (held + taken < STRIPE) return;
    xxh64_stripes(state->lanes, state->pending, 1);
    data += taken;
    len -= taken;
  }
  xxh64_stripes(state->lanes, data, len / STRIPE);
  memcpy(state->pending, data + len - len % STRIPE, len % STRIPE);
}

static uint64_t xxh64_digest(const Xxh64 *state) {
  const uint64_t *lanes = state->lanes;
  uint64_t hash = state->seed + PRIME5;
  if (state->total >= STRIPE) {
    hash = rotate(lanes[0], 1) + rotate(lanes[1], 7) + rotate(lanes[2], 12) + rotate(lanes[3], 18);
    for (int i = 0; i < 4; i++) hash = (hash ^ xxh64_round(0, lanes[i])) * PRIME1 + PRIME4;
  }
  hash += state->total;
  const uint8_t *next = state->pending, *end = next + state->total % STRIPE;
  for (; end - next >= 8; next += 8) hash = rotate(hash ^ xxh64_round(0, read_word(next, 8)), 27) * PRIME1 + PRIME4;
  for (; end - next >= 4; next += 4) hash = rotate(hash ^ read_word(next, 4) * PRIME1, 23) * PRIME2 + PRIME3;
  for (; next < end; next++) hash = rotate(hash ^ *next * PRIME5, 11) * PRIME1;
  hash = (hash ^ (hash >> 33)) * PRIME2;
  hash = (hash ^ (hash >> 29)) * PRIME3;
  return hash ^ (hash >> 32);
}
