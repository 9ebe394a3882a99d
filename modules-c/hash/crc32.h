// CRC-32 as in zip and PNG, eight bytes at a time.
#pragma once
#include <stdint.h>
#include <string.h>

// crc_table[n][byte] is the remainder of that byte followed by n zeros.
static uint32_t crc_table[8][256];

static void crc32_prepare(void) {
  for (uint32_t byte = 0; byte < 256; byte++) {
    uint32_t crc = byte;
    for (int bit = 0; bit < 8; bit++) crc = (crc >> 1) ^ (crc & 1 ? 0xEDB88320 : 0);
    crc_table[0][byte] = crc;
  }
  for (int n = 1; n < 8; n++) {
    for (int byte = 0; byte < 256; byte++) {
      uint32_t shorter = crc_table[n - 1][byte];
      crc_table[n][byte] = (shorter >> 8) ^ crc_table[0][shorter & 0xFF];
    }
  }
}

// Continues from the checksum of what came before, which is 0 at the start.
static uint32_t crc32_update(uint32_t crc, const uint8_t *data, size_t len) {
  crc = ~crc;
  for (; len >= 8; data += 8, len -= 8) {
    uint64_t word;
    memcpy(&word, data, 8);
    word ^= crc;
    crc = 0;
    for (int n = 0; n < 8; n++) crc ^= crc_table[7 - n][(word >> (8 * n)) & 0xFF];
  }
  while (len--) crc = (crc >> 8) ^ crc_table[0][(crc ^ *data++) & 0xFF];
  return ~crc;
}
