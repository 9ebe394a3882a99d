// The native side of a measurement: PROGRAM INPUT ROUNDS prints the sum of that many results of work().
#include <stdio.h>
#include <stdlib.h>

long work(const char *input, size_t size);

int main(int argc, char **argv) {
  static char input[1 << 24];
  size_t size = fread(input, 1, sizeof input - 1, fopen(argv[1], "rb"));
  long sum = 0;
  for (int rounds = atoi(argv[2]); rounds > 0; rounds--) sum += work(input, size);
  printf("%ld\n", sum);
}
