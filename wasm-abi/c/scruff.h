// The C SDK for Scruff modules, ABI version 1. Include it anywhere; use SCRUFF_MODULE in one file.
// Names that begin with `scruff__` or `SCRUFF__` are internal.
#ifndef SCRUFF_H
#define SCRUFF_H

#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#ifdef __cplusplus
extern "C" {
#endif

#define SCRUFF_ABI 1

// ---- Values ----

typedef enum ScruffTag {
  SCRUFF_NULL,
  SCRUFF_BOOL,
  SCRUFF_INT,
  SCRUFF_FLOAT,
  SCRUFF_STRING,
  SCRUFF_BYTES,
  SCRUFF_ARRAY,
  SCRUFF_DICT,
  SCRUFF_STRUCT,
  SCRUFF_VARIANT,
  SCRUFF_ERROR,
  SCRUFF_OBJECT,
  SCRUFF_REF,
  SCRUFF_INTS,
  SCRUFF_FLOATS,
  SCRUFF_REJECTED,
} ScruffTag;

typedef struct ScruffValue {
  ScruffTag tag;
  uint32_t len;  // Of bytes, items or entries.
  __extension__ union {
    bool as_bool;
    int64_t as_int;
    double as_float;
    __extension__ struct {
      union {
        const char *as_string;  // Also an error's message. The host's strings end with a NUL.
        uint8_t *as_bytes;
        int64_t *as_ints;
        double *as_floats;
        void *as_object;
        struct ScruffValue *items;    // Of an array or a variant.
        struct ScruffEntry *entries;  // Of a dict or a struct.
        uint32_t handle;
      };
      union {
        struct ScruffValue *name;  // Of a struct or a variant.
        uint32_t code;             // Of an error.
        uint32_t type;             // Of an object.
      };
    };
  };
} ScruffValue;

typedef struct ScruffEntry {
  ScruffValue key, value;
} ScruffEntry;

typedef struct ScruffVM ScruffVM;
typedef ScruffValue (*ScruffFunction)(ScruffVM *vm, int argc, const ScruffValue *args);

// A kind of object. Both functions are optional. It must outlive the module, so make it static.
typedef struct ScruffType {
  const char *name;
  ScruffValue (*display)(void *object);
  void (*drop)(void *object);
  uint32_t scruff__number;  // Its place in the mapping, from 1; 0 until it is registered.
} ScruffType;

// ---- The host ----

#ifdef __wasm__
#define SCRUFF__IMPORT(name) __attribute__((import_module("scruff"), import_name(name)))
#define SCRUFF__EXPORT(name) SCRUFF__C __attribute__((export_name(name)))
#else
// An editor reads this file as if for its own machine.
#define SCRUFF__IMPORT(name)
#define SCRUFF__EXPORT(name) SCRUFF__C
#endif

SCRUFF__IMPORT("call") void scruff__call(uint32_t handle, const ScruffValue *argv, int argc, ScruffValue *ret);
SCRUFF__IMPORT("global") void scruff__global(const char *name, size_t len, ScruffValue *ret);
SCRUFF__IMPORT("retain") void scruff__retain(uint32_t handle);
SCRUFF__IMPORT("release") void scruff__release(uint32_t handle);
SCRUFF__IMPORT("log") void scruff__log(const char *text, size_t len);
SCRUFF__IMPORT("abort") void scruff__abort(const char *text, size_t len);

// A weak reference links nothing in, so this is null, and WASI is not imported, unless the module prints.
extern FILE __stdout_FILE __attribute__((weak));

static inline void scruff__flush(void) {
  if (&__stdout_FILE) fflush(&__stdout_FILE);
}

// Writes a line to the runtime's error stream.
static inline void scruff_log(const char *line) { scruff__log(line, strlen(line)); }

// Stops the module with a message. The next call gets a fresh instance.
__attribute__((noreturn)) static inline void scruff_abort(const char *message) {
  scruff__flush();
  scruff__abort(message, strlen(message));
  __builtin_trap();
}

// ---- Temporary memory: a stack, so that a nested call leaves the outer call's values alone ----

typedef struct scruff__Chunk {
  struct scruff__Chunk *previous;
  char *end;
  __attribute__((aligned(16))) char data[];
} scruff__Chunk;

typedef struct scruff__Scratch {
  scruff__Chunk *chunk;
  char *top;
  char *floor;  // What lies below belongs to the mapping, or to a call that is waiting for the script.
} scruff__Scratch;

extern scruff__Scratch scruff__scratch;

static inline void *scruff__allocate(uint64_t size) {
  void *memory = size > INT32_MAX ? NULL : malloc((size_t)size);
  if (!memory) scruff_abort("out of memory");
  return memory;
}

// 16-aligned memory that is freed after the host has read this call's result.
static inline void *scruff_temp(uint64_t size) {
  scruff__Scratch *scratch = &scruff__scratch;
  if (size > INT32_MAX) scruff_abort("out of memory");
  size = (size + 15) & ~(uint64_t)15;
  if (!scratch->chunk || size > (size_t)(scratch->chunk->end - scratch->top)) {
    uint64_t capacity = size > 16384 ? size : 16384;
    scruff__Chunk *chunk = (scruff__Chunk *)scruff__allocate(sizeof(scruff__Chunk) + capacity);
    chunk->previous = scratch->chunk;
    chunk->end = chunk->data + capacity;
    scratch->chunk = chunk;
    scratch->top = chunk->data;
  }
  scratch->top += size;
  return scratch->top - size;
}

// In a long loop, `scruff_rewind(mark)` frees the values that were made since `mark = scruff_mark()`.
static inline void *scruff_mark(void) { return scruff_temp(0); }

static inline void scruff_rewind(void *mark) {
  scruff__Scratch *scratch = &scruff__scratch;
  while ((uintptr_t)mark < (uintptr_t)scratch->chunk->data || (uintptr_t)mark > (uintptr_t)scratch->chunk->end) {
    scruff__Chunk *previous = scratch->chunk->previous;
    free(scratch->chunk);
    scratch->chunk = previous;
  }
  scratch->top = (char *)mark;
}

// ---- Making values. Whatever they are given is copied into temporary memory, except by scruff_view. ----

// A value that points at the module's own memory, which must stay as it is until the next call.
static inline ScruffValue scruff_view(ScruffTag tag, const void *data, size_t len) {
  ScruffValue value;
  value.tag = tag;
  value.len = len;
  value.as_int = (uintptr_t)data;
  return value;
}

static inline ScruffValue scruff__copied(ScruffTag tag, const void *data, size_t len, size_t item_size) {
  void *copy = scruff_temp((uint64_t)len * item_size);
  if (data) memcpy(copy, data, len * item_size);
  else memset(copy, 0, len * item_size);
  return scruff_view(tag, copy, len);
}

static inline ScruffValue scruff_null(void) { return scruff_view(SCRUFF_NULL, NULL, 0); }

static inline ScruffValue scruff_int(int64_t number) {
  ScruffValue value = scruff_view(SCRUFF_INT, NULL, 0);
  value.as_int = number;
  return value;
}

static inline ScruffValue scruff_bool(bool truth) {
  ScruffValue value = scruff_int(truth);
  value.tag = SCRUFF_BOOL;
  return value;
}

static inline ScruffValue scruff_float(double number) {
  ScruffValue value = scruff_view(SCRUFF_FLOAT, NULL, 0);
  value.as_float = number;
  return value;
}

static inline ScruffValue scruff_string_n(const char *text, size_t len) {
  char *copy = (char *)scruff_temp((uint64_t)len + 1);
  memcpy(copy, text, len);
  copy[len] = 0;
  return scruff_view(SCRUFF_STRING, copy, len);
}

// NULL gives null.
static inline ScruffValue scruff_string(const char *text) {
  return text ? scruff_string_n(text, strlen(text)) : scruff_null();
}

// A string made as printf would.
__attribute__((format(printf, 1, 2))) static inline ScruffValue scruff_format(const char *format, ...) {
  char brief[256];
  va_list args;
  va_start(args, format);
  int len = vsnprintf(brief, sizeof brief, format, args);
  va_end(args);
  if (len < 0) scruff_abort("scruff_format: cannot format these arguments");
  if ((size_t)len < sizeof brief) return scruff_string_n(brief, len);
  char *text = (char *)scruff_temp((uint64_t)len + 1);
  va_start(args, format);
  vsnprintf(text, (size_t)len + 1, format, args);
  va_end(args);
  return scruff_view(SCRUFF_STRING, text, len);
}

// For these three, NULL gives zeros, to be filled in through `as_bytes`, `as_ints` or `as_floats`.
static inline ScruffValue scruff_bytes(const void *data, size_t len) { return scruff__copied(SCRUFF_BYTES, data, len, 1); }
static inline ScruffValue scruff_ints(const int64_t *data, size_t len) { return scruff__copied(SCRUFF_INTS, data, len, 8); }
static inline ScruffValue scruff_floats(const double *data, size_t len) { return scruff__copied(SCRUFF_FLOATS, data, len, 8); }

// `len` nulls, to be replaced through `items`.
static inline ScruffValue scruff_array(size_t len) { return scruff__copied(SCRUFF_ARRAY, NULL, len, sizeof(ScruffValue)); }

// Room for `len` entries, each to be set through `entries`.
static inline ScruffValue scruff_dict(size_t len) { return scruff__copied(SCRUFF_DICT, NULL, len, sizeof(ScruffEntry)); }

static inline ScruffEntry scruff_entry(const char *key, ScruffValue value) {
  ScruffEntry entry = {scruff_string(key), value};
  return entry;
}

static inline ScruffValue scruff__named(ScruffTag tag, ScruffValue value, ScruffValue name) {
  value.tag = tag;
  value.name = scruff__copied(SCRUFF_ARRAY, &name, 1, sizeof name).items;
  return value;
}

// As scruff_dict.
static inline ScruffValue scruff_struct(const char *name, size_t len) {
  return scruff__named(SCRUFF_STRUCT, scruff_dict(len), scruff_string(name));
}

// As scruff_array. `name` is "Ok", "Err", "Some", "None" or "Enum::Case".
static inline ScruffValue scruff_variant(const char *name, size_t len) {
  return scruff__named(SCRUFF_VARIANT, scruff_array(len), scruff_string(name));
}

static inline ScruffValue scruff__error(ScruffValue message, uint32_t code) {
  message.tag = SCRUFF_ERROR;
  message.code = code;
  return message;
}

// Returned from a function, an error is raised in the script.
static inline ScruffValue scruff_error(const char *message) { return scruff__error(scruff_string(message), 0); }
static inline ScruffValue scruff_error_code(const char *message, uint32_t code) { return scruff__error(scruff_string(message), code); }
#define scruff_errorf(...) scruff__error(scruff_format(__VA_ARGS__), 0)

// As a function's whole result, it refuses an argument: "argument 'size' must be even" is raised as INVALID_ARGUMENT.
static inline ScruffValue scruff_rejected(const char *reason) {
  ScruffValue value = scruff_string(reason);
  value.tag = SCRUFF_REJECTED;
  return value;
}

// Hands an object to the host, which calls the type's `drop` exactly once. NULL gives null.
static inline ScruffValue scruff_object(const ScruffType *type, void *object) {
  if (!type->scruff__number) scruff_abort("scruff_object: the type was not registered with scruff_type");
  if (!object) return scruff_null();
  ScruffValue value = scruff_view(SCRUFF_OBJECT, object, 0);
  value.type = type->scruff__number - 1;
  return value;
}

// A deep copy in temporary memory. It lets a callback's result outlive the next callback.
static inline ScruffValue scruff_copy(ScruffValue value) {
  switch (value.tag) {
    case SCRUFF_STRING: return scruff_string_n(value.as_string, value.len);
    case SCRUFF_ERROR: return scruff__error(scruff_string_n(value.as_string, value.len), value.code);
    case SCRUFF_BYTES: return scruff_bytes(value.as_bytes, value.len);
    case SCRUFF_INTS: return scruff_ints(value.as_ints, value.len);
    case SCRUFF_FLOATS: return scruff_floats(value.as_floats, value.len);
    case SCRUFF_ARRAY:
    case SCRUFF_DICT:
    case SCRUFF_STRUCT:
    case SCRUFF_VARIANT: {
      size_t cells = value.tag == SCRUFF_DICT || value.tag == SCRUFF_STRUCT ? value.len * 2 : value.len;
      ScruffValue copy = scruff_view(value.tag, scruff_array(cells).items, value.len);
      for (size_t i = 0; i < cells; i++) copy.items[i] = scruff_copy(value.items[i]);
      bool named = value.tag == SCRUFF_STRUCT || value.tag == SCRUFF_VARIANT;
      return named ? scruff__named(value.tag, copy, scruff_copy(*value.name)) : copy;
    }
    default: return value;
  }
}

// ---- Reading values ----

static inline bool scruff_is_number(ScruffValue value) { return value.tag == SCRUFF_INT || value.tag == SCRUFF_FLOAT; }

// An int or a float as a double, for where no signature has converted it.
static inline double scruff_number(ScruffValue value) {
  return value.tag == SCRUFF_INT ? (double)value.as_int : value.as_float;
}

static inline bool scruff_is_object(ScruffValue value, const ScruffType *type) {
  return value.tag == SCRUFF_OBJECT && value.type + 1 == type->scruff__number;
}

// The value at a key of a dict or a struct, or NULL.
static inline const ScruffValue *scruff_get(ScruffValue dict, const char *key) {
  if (dict.tag != SCRUFF_DICT && dict.tag != SCRUFF_STRUCT) return NULL;
  size_t len = strlen(key);
  for (const ScruffEntry *entry = dict.entries; entry < dict.entries + dict.len; entry++) {
    bool found = entry->key.tag == SCRUFF_STRING && entry->key.len == len && !memcmp(entry->key.as_string, key, len);
    if (found) return &entry->value;
  }
  return NULL;
}

// ---- Calling the script. An answer is valid until the next scruff_invoke or scruff_global. ----

// If the function fails the answer is an error. Return that unchanged, and the script sees the original.
static inline ScruffValue scruff_invoke(ScruffVM *vm, ScruffValue function, int argc, const ScruffValue *args) {
  (void)vm;
  if (function.tag != SCRUFF_REF) return scruff_error("scruff_invoke: the value is not a function");
  ScruffValue answer = scruff_null();
  char *floor = scruff__scratch.floor;
  char *top = scruff__scratch.floor = scruff__scratch.top;
  scruff__flush();
  scruff__call(function.handle, args, argc, &answer);
  scruff__scratch.floor = floor;
  scruff_rewind(top);
  return answer;
}

// A global of the program, or an error if there is none or the module was not granted `vm`.
static inline ScruffValue scruff_global(ScruffVM *vm, const char *name) {
  (void)vm;
  ScruffValue answer = scruff_null();
  scruff__global(name, strlen(name), &answer);
  return answer;
}

// Keeps a function or another handle valid after this call, until scruff_release.
static inline ScruffValue scruff_retain(ScruffValue value) {
  if (value.tag == SCRUFF_REF) scruff__retain(value.handle);
  return value;
}

static inline void scruff_release(ScruffValue value) {
  if (value.tag == SCRUFF_REF) scruff__release(value.handle);
}

// ---- Describing the module ----

// A function's `fn` number is the address of this record, so a call needs no look-up.
struct ScruffVM {
  ScruffFunction body;
  void *data;
};

typedef struct ScruffModule {
  ScruffValue functions, properties, types;
} ScruffModule;

// The capacity is the next power of two, so the list need not store it.
static inline void scruff__append(ScruffValue *list, const void *item, size_t size) {
  if ((list->len & (list->len - 1)) == 0) {
    void *larger = scruff_temp((list->len ? list->len * 2 : 1) * size);
    if (list->len) memcpy(larger, list->as_bytes, list->len * size);
    list->as_object = larger;
  }
  memcpy(list->as_bytes + list->len++ * size, item, size);
}

static inline void scruff__set(ScruffValue *dict, const char *key, ScruffValue value) {
  ScruffEntry entry = scruff_entry(key, value);
  scruff__append(dict, &entry, sizeof entry);
}

static inline ScruffValue scruff__number_for(ScruffFunction body, void *data) {
  ScruffVM record = {body, data};
  return scruff_int((uintptr_t)scruff_bytes(&record, sizeof record).as_bytes);
}

static inline void scruff__function(ScruffModule *module, const char *name, const char *signature,
                                    ScruffFunction body, const char *doc, void *data) {
  ScruffValue entry = scruff_dict(0);
  scruff__set(&entry, "name", scruff_string(name));
  scruff__set(&entry, "fn", scruff__number_for(body, data));
  if (signature) scruff__set(&entry, "signature", scruff_string(signature));
  if (doc) scruff__set(&entry, "doc", scruff_string(doc));
  scruff__append(&module->functions, &entry, sizeof entry);
}

// scruff_function(module, name, signature, body), with a doc line as an optional fifth argument.
// With a NULL signature the function gets whatever the script passed.
#define scruff_function(module, name, signature, ...) \
  scruff__function(module, name, signature, SCRUFF__FIRST_TWO(__VA_ARGS__, NULL, NULL), NULL)
#define SCRUFF__FIRST_TWO(first, second, ...) first, second

static inline void scruff_property(ScruffModule *module, const char *name, ScruffValue value) {
  scruff__set(&module->properties, name, value);
}

static inline ScruffValue scruff__display(ScruffVM *vm, int argc, const ScruffValue *args) {
  (void)argc;
  return ((ScruffType *)vm->data)->display(args[0].as_object);
}

static inline ScruffValue scruff__drop(ScruffVM *vm, int argc, const ScruffValue *args) {
  (void)argc;
  ((ScruffType *)vm->data)->drop(args[0].as_object);
  return scruff_null();
}

static inline void scruff_type(ScruffModule *module, ScruffType *type) {
  ScruffValue entry = scruff_dict(0);
  scruff__set(&entry, "name", scruff_string(type->name));
  if (type->display) scruff__set(&entry, "display", scruff__number_for(scruff__display, type));
  if (type->drop) scruff__set(&entry, "drop", scruff__number_for(scruff__drop, type));
  scruff__append(&module->types, &entry, sizeof entry);
  type->scruff__number = module->types.len;
}

// It is linked into a module that has any C++, and makes an error of an exception.
__attribute__((weak)) void scruff__call_catching(ScruffVM *vm, const ScruffValue *argv, int argc, ScruffValue *ret);

static inline void scruff__run(ScruffVM *vm, const ScruffValue *argv, int argc, ScruffValue *ret) {
  if (scruff__call_catching) scruff__call_catching(vm, argv, argc, ret);
  else *ret = vm->body(vm, argc, argv);
}

typedef struct scruff__Description {
  int (*describe)(ScruffModule *);
  ScruffModule *module;
} scruff__Description;

static inline ScruffValue scruff__run_describe(ScruffVM *vm, int argc, const ScruffValue *args) {
  (void)argc, (void)args;
  scruff__Description *description = (scruff__Description *)vm->data;
  return scruff_int(description->describe(description->module));
}

static inline int scruff__init(const char *name, int (*describe)(ScruffModule *), ScruffValue *mapping) {
  ScruffModule described = {scruff_array(0), scruff_dict(0), scruff_array(0)};
  scruff__Description description = {describe, &described};
  ScruffVM call = {scruff__run_describe, &description};
  ScruffValue status;
  scruff__run(&call, NULL, 0, &status);
  if (status.tag == SCRUFF_ERROR) scruff_abort(status.as_string);
  *mapping = scruff_dict(0);
  scruff__set(mapping, "abi", scruff_int(SCRUFF_ABI));
  scruff__set(mapping, "name", scruff_string(name));
  scruff__set(mapping, "functions", described.functions);
  scruff__set(mapping, "properties", described.properties);
  scruff__set(mapping, "types", described.types);
  scruff__scratch.floor = scruff__scratch.top;
  scruff__flush();
  return (int)status.as_int;
}

static inline void scruff__dispatch(ScruffVM *vm, const ScruffValue *argv, int argc, ScruffValue *ret) {
  // The host has copied the last result by the time it calls again.
  if (scruff__scratch.top != scruff__scratch.floor) scruff_rewind(scruff__scratch.floor);
  scruff__run(vm, argv, argc, ret);
  scruff__flush();
}

#ifdef __cplusplus
}
#define SCRUFF__C extern "C"
#else
#define SCRUFF__C
#endif

// Output is unbuffered, so that a trap loses none. libc's own assert would need WASI to print its message.
#define SCRUFF__DEFINE(name, describe)                                                                   \
  scruff__Scratch scruff__scratch;                                                                       \
  static ScruffValue scruff__mapping;                                                                    \
  __attribute__((constructor(101))) static void scruff__unbuffer(void) {                                 \
    if (&__stdout_FILE) setvbuf(&__stdout_FILE, NULL, _IONBF, 0);                                        \
  }                                                                                                      \
  SCRUFF__C __attribute__((weak, noreturn)) void __assert_fail(const char *test, const char *file,       \
                                                               int line, const char *function) {         \
    scruff_abort(scruff_format("assertion '%s' failed in %s at %s:%d", test, function, file, line).as_string); \
  }                                                                                                      \
  SCRUFF__EXPORT("scruff_init") int scruff__export_init(void) {                                          \
    return scruff__init(name, describe, &scruff__mapping);                                               \
  }                                                                                                      \
  SCRUFF__EXPORT("getFunctionsMapping") ScruffValue *scruff__export_mapping(void) {                      \
    return &scruff__mapping;                                                                             \
  }                                                                                                      \
  SCRUFF__EXPORT("scruff_call")                                                                          \
  void scruff__export_call(ScruffVM *fn, const ScruffValue *argv, int argc, ScruffValue *ret) {          \
    scruff__dispatch(fn, argv, argc, ret);                                                               \
  }                                                                                                      \
  SCRUFF__EXPORT("scruff_alloc") void *scruff__export_alloc(size_t size) { return malloc(size); }        \
  SCRUFF__EXPORT("scruff_free") void scruff__export_free(void *memory) { free(memory); }

// Opens the function that runs once, at load, to describe the module. Anything but 0 fails the load.
#define SCRUFF_MODULE(name, module)                  \
  static int scruff__describe(ScruffModule *module); \
  SCRUFF__DEFINE(#name, scruff__describe)            \
  static int scruff__describe(ScruffModule *module)

#endif
