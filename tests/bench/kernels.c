// Workloads of different shapes, for the cost of metering inside a module. Each returns a checksum.
#include <scruff.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#define KERNEL(name) static ScruffValue name(ScruffVM *vm, int argc, const ScruffValue *args)
#define SIZE 1000000

static uint32_t numbers[SIZE];
static uint8_t flags[SIZE];

static void scramble(void) {
  uint32_t state = 1;
  for (int i = 0; i < SIZE; i++) numbers[i] = state = state * 1664525 + 1013904223;
}

static int fibonacci(int n) { return n < 2 ? n : fibonacci(n - 1) + fibonacci(n - 2); }

KERNEL(fib) { return scruff_int(fibonacci(32 + argc)); }

KERNEL(sieve) {
  int count = 0;
  for (int round = 0; round < 4; round++) {
    memset(flags, 1, SIZE);
    for (int i = 2; i < SIZE; i++) {
      if (!flags[i]) continue;
      count++;
      for (int j = 2 * i; j < SIZE; j += i) flags[j] = 0;
    }
  }
  return scruff_int(count);
}

KERNEL(mandelbrot) {
  int total = 0;
  for (int row = 0; row < 300; row++) {
    for (int column = 0; column < 300; column++) {
      double x = 0, y = 0;
      for (int i = 0; i < 200 && x * x + y * y < 4; i++, total++) {
        double next = x * x - y * y + column / 100.0 - 2;
        y = 2 * x * y + row / 150.0 - 1;
        x = next;
      }
    }
  }
  return scruff_int(total);
}

KERNEL(sum) {
  uint32_t total = 0;
  scramble();
  for (int round = 0; round < 400; round++) {
    for (int i = 0; i < SIZE / 10; i++) total += numbers[i] ^ round;
  }
  return scruff_int(total);
}

static int compare(const void *a, const void *b) {
  return (*(const uint32_t *)a > *(const uint32_t *)b) - (*(const uint32_t *)a < *(const uint32_t *)b);
}

KERNEL(sort) {
  scramble();
  qsort(numbers, SIZE / 50, sizeof *numbers, compare);
  return scruff_int(numbers[1000]);
}

KERNEL(allocate) {
  static char *blocks[256];
  uint32_t total = 0;
  for (uint32_t i = 0, state = 1; i < 300000; i++) {
    state = state * 1664525 + 1013904223;
    char **block = &blocks[state >> 24];
    free(*block);
    *block = memset(malloc(16 + state % 200), i, 16 + state % 200);
    total += (*block)[7];
  }
  return scruff_int(total);
}

SCRUFF_MODULE(kernels, module) {
  scruff_function(module, "fib", "() -> int", fib);
  scruff_function(module, "sieve", "() -> int", sieve);
  scruff_function(module, "mandelbrot", "() -> int", mandelbrot);
  scruff_function(module, "sum", "() -> int", sum);
  scruff_function(module, "sort", "() -> int", sort);
  scruff_function(module, "allocate", "() -> int", allocate);
  return 0;
}
