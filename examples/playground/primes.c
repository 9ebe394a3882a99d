#include <scruff.h>

static bool is_prime(int n) {
  for (int divisor = 2; divisor <= n / divisor; divisor++) {
    if (n % divisor == 0) return false;
  }
  return true;
}

static ScruffValue count(ScruffVM *vm, int argc, const ScruffValue *args) {
  if (args[0].as_int > INT32_MAX) return scruff_error("the limit is too large");
  int found = 0;
  for (int n = 2; n < args[0].as_int; n++) found += is_prime(n);
  return scruff_int(found);
}

SCRUFF_MODULE(primes, module) {
  scruff_function(module, "count", "(limit: int) -> int", count, "The number of primes below the limit.");
  return 0;
}
