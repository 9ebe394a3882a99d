#include <scruff.h>

static ScruffType token_type = {.name = "Token", .drop = free};

// The copy is deep, so every cell is read and made anew.
static ScruffValue echo(ScruffVM *vm, int argc, const ScruffValue *args) { return scruff_copy(args[0]); }

static ScruffValue relay(ScruffVM *vm, int argc, const ScruffValue *args) {
  ScruffValue argument = scruff_copy(args[1]);
  return scruff_copy(scruff_invoke(vm, args[0], 1, &argument));
}

static ScruffValue token(ScruffVM *vm, int argc, const ScruffValue *args) {
  return scruff_object(&token_type, malloc(1));
}

SCRUFF_MODULE(echo_c, module) {
  scruff_type(module, &token_type);
  scruff_function(module, "echo", "(value: any) -> any", echo);
  scruff_function(module, "relay", "(f: func, value: any) -> any", relay);
  scruff_function(module, "Token", "() -> Token", token);
  return 0;
}
