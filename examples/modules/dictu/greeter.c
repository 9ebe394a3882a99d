#include <scruff.h>

// With no signature, a function gets whatever the script passed.
static ScruffValue add(ScruffVM *vm, int argc, const ScruffValue *args) {
  if (argc != 2 || !scruff_is_number(args[0]) || !scruff_is_number(args[1])) return scruff_null();
  return scruff_float(scruff_number(args[0]) + scruff_number(args[1]));
}

static ScruffValue greet(ScruffVM *vm, int argc, const ScruffValue *args) {
  printf("Hello from C, %s!\n", args[0].as_string);
  return scruff_null();
}

SCRUFF_MODULE(greeter, module) {
  scruff_function(module, "add", NULL, add);
  scruff_function(module, "greet", "(name: string)", greet);
  scruff_property(module, "language", scruff_string("C"));
  // Any other number would fail the load, with that code.
  return 0;
}
