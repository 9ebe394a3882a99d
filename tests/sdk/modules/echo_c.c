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

// The value of a test vector, made with the SDK's constructors.
static ScruffValue sample(ScruffVM *vm, int argc, const ScruffValue *args) {
#define IS(name) !strcmp(args[0].as_string, name)
  ScruffValue made = scruff_null();
  if (IS("true")) return scruff_bool(true);
  if (IS("smallest int")) return scruff_int(INT64_MIN);
  if (IS("negative zero")) return scruff_float(-0.0);
  if (IS("non-ascii")) return scruff_string("é€😀");
  if (IS("bytes")) return scruff_bytes("\x00\xff\x7f\x80", 4);
  if (IS("error with a code")) return scruff_error_code("bad", 42);
  if (IS("ints")) return scruff_ints((int64_t[]){1, -1, INT64_MAX}, 3);
  if (IS("floats")) return scruff_floats((double[]){0.5, -0.0, 2}, 3);
  if (IS("array")) {
    made = scruff_array(4);
    made.items[0] = scruff_int(1);
    made.items[1] = scruff_float(2.5);
    made.items[2] = scruff_string("x");
  } else if (IS("dict")) {
    made = scruff_dict(2);
    made.entries[0] = scruff_entry("a", scruff_int(1));
    made.entries[1] = scruff_entry("b", scruff_array(1));
    made.entries[1].value.items[0] = scruff_string("c");
  } else if (IS("struct")) {
    made = scruff_struct("Point", 2);
    made.entries[0] = scruff_entry("x", scruff_float(0.5));
    made.entries[1] = scruff_entry("y", scruff_int(-2));
  } else if (IS("enum case")) {
    made = scruff_variant("Shape::Rect", 2);
    made.items[0] = scruff_int(3);
    made.items[1] = scruff_int(4);
  }
  return made;
}

SCRUFF_MODULE(echo_c, module) {
  scruff_type(module, &token_type);
  scruff_function(module, "echo", "(value: any) -> any", echo);
  scruff_function(module, "relay", "(f: func, value: any) -> any", relay);
  scruff_function(module, "Token", "() -> Token", token);
  scruff_function(module, "sample", "(name: string) -> any", sample);
  return 0;
}
