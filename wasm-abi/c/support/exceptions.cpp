// The run-time half of C++ exceptions, which WASI's libc++ is built without. It follows the Itanium ABI and
// LLVM's scheme for WebAssembly: the engine unwinds, and each handler asks here whether the exception is for it.
#include <scruff.h>

#include <exception>
#include <new>
#include <stdexcept>
#include <typeinfo>

// From version 22, Clang leaves the tag for a library to define, and the packaged one's does not.
#if __clang_major__ >= 22
__asm__(".tagtype __cpp_exception i32\n.weak __cpp_exception\n__cpp_exception:");
#endif

namespace {

// It lies before the thrown object. A throw, a running handler and an exception_ptr each hold a reference.
struct alignas(16) Thrown {
  const std::type_info *type;
  void *(*destroy)(void *);
  size_t references;
  void *as_caught;  // The object, as the type that the chosen handler names.

  static Thrown *of(void *object) { return static_cast<Thrown *>(object) - 1; }
  void *object() { return this + 1; }
};

struct Handler {
  Thrown *thrown;
  Handler *outer;
};

Handler *running;
unsigned in_flight;
Thrown *latest;  // Null once it is caught.

[[noreturn]] void launch(Thrown *thrown) {
  thrown->references++;
  in_flight++;
  latest = thrown;
  __builtin_wasm_throw(0, thrown);
  __builtin_unreachable();
}

// The layout of every type_info in libc++abi, whose header is not installed.
struct MatchingTypeInfo : std::type_info {
  virtual void unused1() const;
  virtual void unused2() const;
  virtual bool can_catch(const std::type_info *thrown, void *&object) const;
};

int32_t read_leb(const uint8_t *&at, bool is_signed = false) {
  uint32_t value = 0, shift = 0;
  do {
    if (shift < 32) value |= uint32_t(*at & 0x7f) << shift;
    shift += 7;
  } while (*at++ & 0x80);
  return is_signed && shift < 32 && (at[-1] & 0x40) ? value | ~0u << shift : value;
}

// The number that the function's table gives the first clause of a `try` that matches, or 0.
int32_t select_clause(const uint8_t *at, uint32_t landing_pad, Thrown *thrown) {
  constexpr uint8_t OMITTED = 0xff;
  at++;  // Landing pads have no base address.
  if (*at++ == OMITTED) return 0;
  int32_t to_types = read_leb(at);
  const uint8_t *types_end = at + to_types;
  at++;  // Call sites are always in LEB128.
  int32_t to_actions = read_leb(at);
  const uint8_t *actions = at + to_actions;
  int32_t first_action = 0;
  for (uint32_t site = 0; site <= landing_pad; site++) {
    read_leb(at);
    first_action = read_leb(at);
  }
  if (!first_action) return 0;
  for (at = actions + first_action - 1;;) {
    int32_t clause = read_leb(at, true);
    if (clause > 0) {
      const MatchingTypeInfo *type;
      memcpy(&type, types_end - clause * sizeof type, sizeof type);
      thrown->as_caught = thrown->object();
      if (!type || type->can_catch(thrown->type, thrown->as_caught)) return clause;
    }
    const uint8_t *link = at;
    int32_t to_next = read_leb(link, true);
    if (!to_next) return 0;
    at += to_next;
  }
}

// "N2mu5ErrorE" is mu::Error. The whole demangler would add 100 KB to every module.
const char *readable_name(const char *mangled) {
  char *name = static_cast<char *>(scruff_temp(2 * strlen(mangled) + 1)), *end = name;
  for (const char *at = mangled + (*mangled == 'N'); *at >= '1' && *at <= '9';) {
    size_t length = 0;
    while (*at >= '0' && *at <= '9') length = length * 10 + (*at++ - '0');
    if (end > name) *end++ = ':', *end++ = ':';
    while (length--) *end++ = *at++;
  }
  *end = 0;
  return end > name ? name : mangled;
}

ScruffValue current_error() {
  try {
    throw;
  } catch (const std::exception &error) {
    return scruff_error(error.what());
  } catch (const char *text) {
    return scruff_error(text ? text : "");
  } catch (int number) {
    return scruff_errorf("C++ threw %d", number);
  } catch (...) {
    return scruff_errorf("C++ threw an exception of type %s", readable_name(running->thrown->type->name()));
  }
}

[[gnu::constructor(101)]] void explain_termination() {
  std::set_terminate([] {
    Handler stopped{latest, running};
    if (latest) running = &stopped;
    if (!running) scruff_abort("std::terminate was called");
    scruff_abort(scruff_format("std::terminate was called: %s", current_error().as_string).as_string);
  });
}

[[noreturn]] void stop(const char *format, va_list args) {
  char message[256];
  vsnprintf(message, sizeof message, format, args);
  scruff_abort(message);
}

}  // namespace

extern "C" {

void scruff__call_catching(ScruffVM *vm, const ScruffValue *argv, int argc, ScruffValue *ret) {
  try {
    *ret = vm->body(vm, argc, argv);
  } catch (...) {
    *ret = current_error();
  }
}

// Compiled code fills in the first two, calls the function below, and reads the third.
struct LandingPad {
  uint32_t index;
  const uint8_t *table;
  int32_t clause;
} scruff__landing_pad __asm__("__wasm_lpad_context");

int _Unwind_CallPersonality(void *thrown) noexcept {
  LandingPad &pad = scruff__landing_pad;
  pad.clause = select_clause(pad.table, pad.index, static_cast<Thrown *>(thrown));
  return 0;
}
}

namespace __cxxabiv1 {
struct __cxa_exception;

extern "C" {

void *__cxa_allocate_exception(size_t size) noexcept {
  return (new (scruff__allocate(sizeof(Thrown) + size)) Thrown{})->object();
}

void __cxa_free_exception(void *object) noexcept { free(Thrown::of(object)); }

__cxa_exception *__cxa_init_primary_exception(void *object, std::type_info *type, void *(*destroy)(void *)) noexcept {
  *Thrown::of(object) = {type, destroy, 0, object};
  return reinterpret_cast<__cxa_exception *>(Thrown::of(object));
}

void __cxa_increment_exception_refcount(void *object) noexcept {
  if (object) Thrown::of(object)->references++;
}

void __cxa_decrement_exception_refcount(void *object) noexcept {
  if (!object || --Thrown::of(object)->references) return;
  if (auto destroy = Thrown::of(object)->destroy) destroy(object);
  __cxa_free_exception(object);
}

void __cxa_throw(void *object, std::type_info *type, void *(*destroy)(void *)) {
  __cxa_init_primary_exception(object, type, destroy);
  launch(Thrown::of(object));
}

void __cxa_rethrow() {
  if (!running) std::terminate();
  launch(running->thrown);
}

void __cxa_rethrow_primary_exception(void *object) {
  if (object) launch(Thrown::of(object));
}

void *__cxa_get_exception_ptr(void *thrown) noexcept { return static_cast<Thrown *>(thrown)->as_caught; }

void *__cxa_begin_catch(void *thrown) noexcept {
  running = new (scruff__allocate(sizeof(Handler))) Handler{static_cast<Thrown *>(thrown), running};
  in_flight--;
  latest = nullptr;
  return __cxa_get_exception_ptr(thrown);
}

void __cxa_end_catch() {
  Handler ended = *running;
  free(running);
  running = ended.outer;
  __cxa_decrement_exception_refcount(ended.thrown->object());
}

void *__cxa_current_primary_exception() noexcept {
  void *object = running ? running->thrown->object() : nullptr;
  __cxa_increment_exception_refcount(object);
  return object;
}

const std::type_info *__cxa_current_exception_type() { return running ? running->thrown->type : nullptr; }
unsigned __cxa_uncaught_exceptions() noexcept { return in_flight; }
bool __cxa_uncaught_exception() noexcept { return in_flight > 0; }
void __cxa_bad_cast() { throw std::bad_cast(); }
void __cxa_bad_typeid() { throw std::bad_typeid(); }
void __cxa_throw_bad_array_new_length() { throw std::bad_array_new_length(); }

// libc++abi's own would print through WASI, and then trap without a message.
void __abort_message(const char *format, ...) {
  va_list args;
  va_start(args, format);
  stop(format, args);
}
}
}  // namespace __cxxabiv1

// Where the compiled part of libc++ would throw, as in std::stoi, it calls std::__libcpp_verbose_abort with
// "TYPE was thrown in -fno-exceptions mode". So that throws. Its declaration says noexcept, hence the label.
#define QUOTED(text) #text
#define VERBOSE_ABORT(space) "_ZNSt3" QUOTED(space) "22__libcpp_verbose_abortEPKcz"
void throw_for_library(const char *format, ...) __asm__(VERBOSE_ABORT(_LIBCPP_ABI_NAMESPACE));

void throw_for_library(const char *format, ...) {
  va_list args;
  va_start(args, format);
  const char *type_end = strstr(format, " was thrown in -fno-exceptions mode");
  if (!type_end) stop(format, args);
  auto is = [&](const char *type) { return !strncmp(format, type, type_end - format); };
  if (strstr(format, "%i")) va_arg(args, int);
  const char *what = strstr(format, "%s") ? va_arg(args, const char *) : scruff_string_n(format, type_end - format).as_string;
  va_end(args);
  if (is("out_of_range")) throw std::out_of_range(what);
  if (is("invalid_argument")) throw std::invalid_argument(what);
  if (is("length_error")) throw std::length_error(what);
  if (is("overflow_error")) throw std::overflow_error(what);
  if (is("future_error")) throw std::logic_error(what);
  if (is("bad_array_new_length")) throw std::bad_array_new_length();
  if (is("bad_alloc")) throw std::bad_alloc();
  if (is("bad_cast")) throw std::bad_cast();
  // The rest derive from this, and their own headers would slow every build.
  throw std::runtime_error(what);
}
