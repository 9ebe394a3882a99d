// What kit_as.ts offers, through the C SDK.
#include <assert.h>
#include <scruff.h>

#define FUNCTION(name) static ScruffValue name(ScruffVM *vm, int argc, const ScruffValue *args)

static volatile int starts;
static int drops;
static ScruffValue kept;

__attribute__((constructor)) static void start(void) { starts++; }

typedef struct {
  char *label;
  int64_t count;
} Counter;

static ScruffValue display_counter(void *object) {
  Counter *counter = object;
  return scruff_format("<%s at %lld>", counter->label, counter->count);
}

static void drop_counter(void *object) {
  drops++;
  free(((Counter *)object)->label);
  free(object);
}

static ScruffType counter_type = {"Counter", display_counter, drop_counter};
static ScruffType gauge_type = {"Gauge"};

FUNCTION(new_counter) {
  Counter *counter = malloc(sizeof *counter);
  *counter = (Counter){strdup(args[0].as_string), argc > 1 ? args[1].as_int : 0};
  return scruff_object(&counter_type, counter);
}

FUNCTION(counter_value) { return scruff_int(((Counter *)args[0].as_object)->count); }

FUNCTION(counter_bump) {
  for (int i = 1; i < argc; i++) ((Counter *)args[0].as_object)->count += args[i].as_int;
  return args[0];
}

FUNCTION(counter_during) {
  scruff_invoke(vm, args[1], 0, NULL);
  return scruff_string(((Counter *)args[0].as_object)->label);
}

FUNCTION(new_gauge) { return scruff_object(&gauge_type, &gauge_type); }
FUNCTION(gauge_value) { return scruff_int(-1); }
FUNCTION(start_count) { return scruff_int(starts); }
FUNCTION(drop_count) { return scruff_int(drops); }
FUNCTION(add) { return scruff_float(args[0].as_float + args[1].as_float); }
FUNCTION(size) { return scruff_int(args[0].len); }
FUNCTION(check) { return args[0].as_int < 0 ? scruff_error_code("negative", 7) : scruff_null(); }
FUNCTION(call_kept) { return scruff_invoke(vm, kept, 0, NULL); }
FUNCTION(setting) { return scruff_global(vm, args[0].as_string); }
FUNCTION(pages) { return scruff_int(__builtin_wasm_memory_size(0)); }
FUNCTION(crash) { scruff_abort("gave up"); }

FUNCTION(greet) {
  return scruff_format("%s, %s%s", argc > 1 ? args[1].as_string : "Hello", args[0].as_string,
                       argc > 2 && args[2].tag == SCRUFF_STRING ? args[2].as_string : "");
}

FUNCTION(sum) {
  double sum = 0;
  for (int i = 0; i < argc; i++) sum += args[i].as_float;
  return scruff_float(sum);
}

FUNCTION(reversed) {
  ScruffValue result = scruff_bytes(NULL, args[0].len);
  for (uint32_t i = 0; i < result.len; i++) result.as_bytes[i] = args[0].as_bytes[result.len - 1 - i];
  return result;
}

FUNCTION(total) {
  double total = 0;
  for (uint32_t i = 0; i < args[0].len; i++) total += args[0].as_floats[i];
  return scruff_float(total);
}

FUNCTION(shapes) {
  ScruffValue some = scruff_variant("Some", 1), point = scruff_struct("Point", 3), all = scruff_array(4);
  some.items[0] = scruff_int(1);
  point.entries[0] = scruff_entry("x", scruff_float(1.5));
  point.entries[1] = scruff_entry("y", *scruff_get(point, "x"));
  point.entries[1].value.as_float = 2;
  point.entries[2] = scruff_entry("next", scruff_null());
  all.items[0] = some;
  all.items[1] = scruff_variant("None", 0);
  all.items[2] = point;
  return all;
}

FUNCTION(map_floats) {
  ScruffValue result = scruff_floats(NULL, args[0].len);
  for (uint32_t i = 0; i < result.len; i++) {
    ScruffValue argument = scruff_float(args[0].as_floats[i]);
    ScruffValue answer = scruff_invoke(vm, args[1], 1, &argument);
    if (answer.tag == SCRUFF_ERROR) return answer;
    if (!scruff_is_number(answer)) {
      return scruff_errorf("expected float, got %s", answer.tag == SCRUFF_STRING ? "string" : "another type");
    }
    result.as_floats[i] = scruff_number(answer);
  }
  return result;
}

FUNCTION(around) {
  ScruffValue passed[] = {scruff_copy(args[0]), scruff_int(1)};
  ScruffValue middle = scruff_invoke(vm, args[1], 2, passed);
  if (middle.tag == SCRUFF_ERROR) return middle;
  return scruff_format("%s%s%s", passed[0].as_string, middle.as_string, args[2].as_string);
}

FUNCTION(rescue) {
  ScruffValue answer = scruff_invoke(vm, args[0], 0, NULL);
  return answer.tag == SCRUFF_ERROR ? scruff_format("rescued %s", answer.as_string) : scruff_string("fine");
}

FUNCTION(keep) {
  scruff_release(kept);
  kept = scruff_retain(args[0]);
  return scruff_null();
}

FUNCTION(churn) {
  memset(scruff_temp(args[0].as_int << 20), 0xdd, args[0].as_int << 20);
  return args[0];
}

FUNCTION(insist) {
  assert(argc == 2);
  return scruff_bool(true);
}

SCRUFF_MODULE(kit_c, module) {
  starts += 10;
  scruff_property(module, "version", scruff_string("1.2"));
  scruff_property(module, "primes", scruff_ints((int64_t[]){2, 3, 5}, 3));
  scruff_type(module, &counter_type);
  scruff_type(module, &gauge_type);
  scruff_function(module, "Counter", "(label: string, count?: int) -> Counter", new_counter, "Counts up.");
  scruff_function(module, "Counter.value", "(self: Counter) -> int", counter_value);
  scruff_function(module, "Counter.bump", "(self: Counter, ...steps: int) -> Counter", counter_bump);
  scruff_function(module, "Counter.during", "(self: Counter, f: func) -> string", counter_during);
  scruff_function(module, "Gauge", "() -> Gauge", new_gauge);
  scruff_function(module, "Gauge.value", "(self: Gauge) -> int", gauge_value);
  scruff_function(module, "start_count", "() -> int", start_count);
  scruff_function(module, "drop_count", "() -> int", drop_count);
  scruff_function(module, "add", "(a: float, b: float) -> float", add, "Adds two floats.");
  scruff_function(module, "greet", "(name: string, greeting?: string, mark?: string?) -> string", greet);
  scruff_function(module, "sum", "(first: float, ...rest: float) -> float", sum);
  scruff_function(module, "size", "(value: any) -> int", size);
  scruff_function(module, "check", "(n: int) -> null", check);
  scruff_function(module, "reversed", "(data: bytes) -> bytes", reversed);
  scruff_function(module, "total", "(values: float[]) -> float", total);
  scruff_function(module, "shapes", "() -> array", shapes);
  scruff_function(module, "map_floats", "(values: float[], f: func) -> float[]", map_floats);
  scruff_function(module, "around", "(before: string, f: func, after: string) -> string", around);
  scruff_function(module, "rescue", "(f: func) -> string", rescue);
  scruff_function(module, "keep", "(f: func) -> null", keep);
  scruff_function(module, "call_kept", "() -> int", call_kept);
  scruff_function(module, "setting", "(name: string) -> any", setting);
  scruff_function(module, "churn", "(megabytes: int) -> int", churn);
  scruff_function(module, "pages", "() -> int", pages);
  scruff_function(module, "crash", "() -> null", crash);
  scruff_function(module, "insist", NULL, insist);
  return 0;
}
