// The C++20 SDK for Scruff modules. It derives signatures and conversions from ordinary functions and classes.
#ifndef SCRUFF_HPP
#define SCRUFF_HPP

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "scruff.h"

namespace scruff {

using Bytes = std::vector<uint8_t>;

// As the last parameter, it takes the rest of the arguments.
template <class T>
struct Rest : std::vector<T> {};

struct Error {
  std::string message;
  uint32_t code = 0;
};

// A value, or an error that is raised in the script. `return {}` is success for Result<void>.
template <class T>
using Result = std::variant<std::conditional_t<std::is_void_v<T>, std::monostate, T>, Error>;

namespace detail {

// A callback may be called from code that cannot unwind, so a failure is noted here and not thrown. The function
// runs on with empty values and without calling the script again, and the failure takes the place of its result.
inline ScruffValue failure;

inline bool failed() { return failure.tag == SCRUFF_ERROR; }

inline void note(ScruffValue error) {
  if (!failed()) failure = error;
}

// Why a value could not be read, as it is said of an argument, and the path to it from there.
inline const char *misfit, *misfit_path;

inline void note_misfit(ScruffValue error, ScruffValue of_argument) {
  if (failed()) return;
  note(error);
  misfit = of_argument.as_string;
  misfit_path = "";
}

inline ScruffValue joined(std::initializer_list<std::string_view> parts, ScruffTag tag = SCRUFF_STRING) {
  std::string text;
  for (std::string_view part : parts) text += part;
  return scruff_view(tag, scruff_string_n(text.data(), text.size()).as_string, text.size());
}

[[gnu::noinline]] inline void note_wrong_type(const char *expected, const char *got) {
  note_misfit(joined({"expected ", expected, ", got ", got}, SCRUFF_ERROR), joined({"must be ", expected, ", got ", got}));
}

[[gnu::noinline]] inline void note_out_of_range(int64_t value, bool is_signed, size_t size) {
  std::string number = std::to_string(value), type = (is_signed ? "i" : "u") + std::to_string(size * 8);
  note_misfit(joined({number, " is out of range for ", type}, SCRUFF_ERROR),
              joined({"is ", number, ", which is out of range for ", type}));
}

[[gnu::noinline]] inline void misfit_is_in(ScruffValue key) {
  if (!misfit_path) return;
  misfit_path = key.tag == SCRUFF_STRING ? joined({"[\"", {key.as_string, key.len}, "\"]", misfit_path}).as_string
                                         : joined({"[", std::to_string(key.as_int), "]", misfit_path}).as_string;
}

inline bool expect(bool fits, const char *expected, const ScruffValue &value) {
  static constexpr const char *names[] = {"null", "bool", "int", "float", "string", "bytes", "array", "dict",
                                          "struct", "variant", "error", "object", "handle", "array", "array"};
  if (!fits && !failed()) note_wrong_type(expected, names[value.tag]);
  return fits;
}

template <class T>
inline ScruffType type_of;

// Convert<T> has `name()` for signatures, `read(value)` and `write(T)`. This one is for a registered class.
template <class T>
struct Convert {
  static_assert(std::is_class_v<T>, "Scruff cannot pass this type to or from a script");
  static constexpr bool is_object = true;

  static std::string name() {
    if (!type_of<T>.name) scruff_abort("register a class with module.type<T>() before the functions that use it");
    return type_of<T>.name;
  }
  static T &read(const ScruffValue &value) {
    // An object has no empty value to run on with.
    if (!expect(scruff_is_object(value, &type_of<T>), type_of<T>.name, value)) scruff_abort(failure.as_string);
    return *static_cast<T *>(value.as_object);
  }
  static ScruffValue write(T object) { return scruff_object(&type_of<T>, new T(std::move(object))); }
};

template <class T>
using Of = Convert<std::remove_cvref_t<T>>;

template <class T>
ScruffValue write(T &&value) {
  return Convert<std::decay_t<T>>::write(std::forward<T>(value));
}

template <>
struct Convert<ScruffValue> {
  static std::string name() { return "any"; }
  static ScruffValue read(const ScruffValue &value) { return value; }
  static ScruffValue write(ScruffValue value) { return value; }
};

template <class T>
  requires std::is_void_v<T> || std::is_same_v<T, std::monostate>
struct Convert<T> {
  static std::string name() { return "null"; }
  static T read(const ScruffValue &) { return T(); }
  static ScruffValue write(std::monostate) { return scruff_null(); }
};

template <>
struct Convert<bool> {
  static std::string name() { return "bool"; }
  static bool read(const ScruffValue &value) {
    // Some of Ruff's predicates answer with 1 or 0.
    if (value.tag == SCRUFF_INT) return value.as_int != 0;
    return expect(value.tag == SCRUFF_BOOL, "bool", value) && value.as_bool;
  }
  static ScruffValue write(bool value) { return scruff_bool(value); }
};

template <class T>
  requires std::is_integral_v<T> || std::is_enum_v<T>
struct Convert<T> {
  static std::string name() { return "int"; }
  static T read(const ScruffValue &value) {
    if (!expect(value.tag == SCRUFF_INT, "int", value)) return T();
    T narrowed = static_cast<T>(value.as_int);
    if (static_cast<int64_t>(narrowed) != value.as_int) {
      note_out_of_range(value.as_int, static_cast<T>(-1) < T(), sizeof(T));
    }
    return narrowed;
  }
  static ScruffValue write(T value) { return scruff_int(static_cast<int64_t>(value)); }
};

template <std::floating_point T>
struct Convert<T> {
  static std::string name() { return "float"; }
  static T read(const ScruffValue &value) { return expect(scruff_is_number(value), "float", value) ? scruff_number(value) : 0; }
  static ScruffValue write(T value) { return scruff_float(value); }
};

template <class T>
  requires std::is_same_v<T, std::string> || std::is_same_v<T, std::string_view>
struct Convert<T> {
  static std::string name() { return "string"; }
  static T read(const ScruffValue &value) {
    return expect(value.tag == SCRUFF_STRING, "string", value) ? T(value.as_string, value.len) : T();
  }
  static ScruffValue write(std::string_view text) { return scruff_string_n(text.data(), text.size()); }
};

template <>
struct Convert<const char *> {
  static std::string name() { return "string"; }
  static const char *read(const ScruffValue &value) { return expect(value.tag == SCRUFF_STRING, "string", value) ? value.as_string : ""; }
  static ScruffValue write(const char *text) { return scruff_string(text); }
};

template <class T>
struct Convert<std::optional<T>> {
  static std::string name() { return Of<T>::name() + "?"; }
  static std::optional<T> read(const ScruffValue &value) {
    if (value.tag == SCRUFF_NULL) return std::nullopt;
    return Of<T>::read(value);
  }
  static ScruffValue write(std::optional<T> value) { return value ? detail::write(std::move(*value)) : scruff_null(); }
};

template <class T>
struct Convert<std::variant<T, Error>> {
  static std::string name() { return Of<T>::name(); }
  static ScruffValue write(std::variant<T, Error> result) {
    if (auto *error = std::get_if<Error>(&result)) return scruff_error_code(error->message.c_str(), error->code);
    return detail::write(std::move(*std::get_if<T>(&result)));
  }
};

template <class T>
struct Convert<std::unique_ptr<T>> {
  static std::string name() { return Of<T>::name() + "?"; }
  static ScruffValue write(std::unique_ptr<T> object) { return scruff_object(&type_of<T>, object.release()); }
};

// Only as a parameter: a pointer that is returned does not say who owns the object.
template <class T>
  requires Of<T>::is_object
struct Convert<T *> {
  static std::string name() { return Of<T>::name() + "?"; }
  static T *read(const ScruffValue &value) { return value.tag == SCRUFF_NULL ? nullptr : &Of<T>::read(value); }
};

template <class T>
constexpr ScruffTag tag_for_items = std::is_same_v<T, uint8_t>                          ? SCRUFF_BYTES
                                    : std::is_floating_point_v<T>                       ? SCRUFF_FLOATS
                                    : std::is_integral_v<T> && !std::is_same_v<T, bool> ? SCRUFF_INTS
                                                                                        : SCRUFF_ARRAY;

template <class T>
struct Sequence {
  static constexpr ScruffTag tag = tag_for_items<T>;
  // Whether the items lie in a cell's data exactly as they do in C++.
  static constexpr bool packed = tag == SCRUFF_BYTES || (tag != SCRUFF_ARRAY && sizeof(T) == 8);
  static constexpr const char *type = tag == SCRUFF_BYTES ? "bytes" : tag == SCRUFF_FLOATS ? "float[]" : tag == SCRUFF_INTS ? "int[]" : "array";

  static std::string name() { return type; }
  template <class Items>
  static ScruffValue write(Items &&items) {
    if constexpr (packed) {
      return scruff__copied(tag, items.data(), items.size(), sizeof(T));
    } else {
      ScruffValue array = scruff_array(items.size());
      for (size_t i = 0; i < items.size(); i++) array.items[i] = Of<T>::write(std::move(items[i]));
      return array;
    }
  }
};

// An argument's own memory, not copied.
template <class T>
  requires Sequence<T>::packed
struct Convert<std::span<const T>> : Sequence<T> {
  static std::span<const T> read(const ScruffValue &value) {
    if (!expect(value.tag == Sequence<T>::tag, Sequence<T>::type, value)) return {};
    return {static_cast<const T *>(value.as_object), value.len};
  }
};

template <class T>
struct Convert<std::vector<T>> : Sequence<T> {
  static std::vector<T> read(const ScruffValue &value) {
    if constexpr (Sequence<T>::packed) {
      auto *data = static_cast<const T *>(value.as_object);
      if (value.tag == Sequence<T>::tag) return std::vector<T>(data, data + value.len);
    }
    std::vector<T> items;
    ScruffTag tag = value.tag;
    if (failed() || !expect(tag == SCRUFF_ARRAY || tag == SCRUFF_INTS || tag == SCRUFF_FLOATS, "array", value)) return items;
    items.reserve(value.len);
    for (size_t i = 0; i < value.len; i++) {
      items.push_back(Of<T>::read(tag == SCRUFF_ARRAY  ? value.items[i]
                                  : tag == SCRUFF_INTS ? scruff_int(value.as_ints[i])
                                                       : scruff_float(value.as_floats[i])));
      if (failed()) return misfit_is_in(scruff_int(i)), items;
    }
    return items;
  }
};

// std::map, std::unordered_map and their like.
template <class Map>
  requires std::is_same_v<typename Map::key_type, std::string> && requires { typename Map::mapped_type; }
struct Convert<Map> {
  static std::string name() { return "dict"; }
  static Map read(const ScruffValue &value) {
    Map map;
    if (failed() || !expect(value.tag == SCRUFF_DICT || value.tag == SCRUFF_STRUCT, "dict", value)) return map;
    for (const ScruffEntry &entry : std::span(value.entries, value.len)) {
      map.emplace(Of<std::string>::read(entry.key), Of<typename Map::mapped_type>::read(entry.value));
      if (failed()) return misfit_is_in(entry.key), map;
    }
    return map;
  }
  static ScruffValue write(const Map &map) {
    ScruffValue dict = scruff_dict(map.size());
    ScruffEntry *next = dict.entries;
    for (auto &[key, value] : map) *next++ = {detail::write(key), detail::write(value)};
    return dict;
  }
};

// A function of the script's. It stays valid for as long as any copy of the std::function lives.
template <class R, class... Args>
struct Convert<std::function<R(Args...)>> {
  struct Callback {
    ScruffValue function;

    explicit Callback(ScruffValue function) : function(scruff_retain(function)) {}
    Callback(const Callback &other) : Callback(other.function) {}
    ~Callback() { scruff_release(function); }

    R operator()(Args... args) const {
      if (failed()) return Of<R>::read(failure);
      void *mark = scruff_mark();
      ScruffValue argv[] = {detail::write(std::forward<Args>(args))..., scruff_null()};
      ScruffValue answer = scruff_invoke(nullptr, function, sizeof...(Args), argv);
      scruff_rewind(mark);
      if (answer.tag == SCRUFF_ERROR) note(answer);
      return Of<R>::read(answer);
    }
  };

  static std::string name() { return "func"; }
  static std::function<R(Args...)> read(const ScruffValue &value) {
    expect(value.tag == SCRUFF_REF, "func", value);
    return Callback(value);
  }
};

}  // namespace detail

// The running program. A parameter of this type is supplied by the runtime, and scripts do not see it.
class Vm {
 public:
  // Empty if there is no such global, or the module was not granted `vm`.
  template <class T = ScruffValue>
  std::optional<T> global(const std::string &name) const {
    if (detail::failed()) return std::nullopt;
    ScruffValue value = scruff_global(nullptr, name.c_str());
    if (value.tag == SCRUFF_ERROR) return std::nullopt;
    return detail::Of<T>::read(value);
  }

  void log(const std::string &line) const { scruff_log(line.c_str()); }
};

// Whether a callback has failed. The running function will then fail too, so a long loop may as well stop.
using detail::failed;

namespace detail {

template <class T>
constexpr bool is_optional = false;
template <class T>
constexpr bool is_optional<std::optional<T>> = true;

struct ParameterInfo {
  std::string type;  // Empty for the VM.
  bool optional = false, rest = false;
};

struct Arguments {
  const ScruffValue *next, *end;
  size_t begun = 0;  // Parameters, up to and including the first that did not fit.

  const ScruffValue &take() {
    static constexpr ScruffValue missing{};
    return next < end ? *next++ : missing;
  }
};

template <class T>
struct Parameter {
  static ParameterInfo info() { return {Of<T>::name(), is_optional<T>}; }
  static decltype(auto) take(Arguments &args) {
    args.begun += !failed();
    return Of<T>::read(args.take());
  }
};

template <>
struct Parameter<Vm> {
  static ParameterInfo info() { return {}; }
  static Vm take(Arguments &) { return {}; }
};

template <class T>
struct Parameter<Rest<T>> {
  static ParameterInfo info() { return {Of<T>::name(), true, true}; }
  static Rest<T> take(Arguments &args) {
    args.begun += !failed();
    Rest<T> rest;
    while (args.next < args.end && !failed()) {
      rest.push_back(Of<T>::read(args.take()));
      if (failed()) misfit_is_in(scruff_int(rest.size() - 1));
    }
    return rest;
  }
};

// `names` is the text between a declaration's parentheses. Parameters without a name are numbered.
inline std::string parameter_name(std::string_view names, size_t index) {
  std::string_view name;
  for (size_t i = 0; i <= index; i++) {
    names.remove_prefix(std::min(names.find_first_not_of(", ", name.size()), names.size()));
    name = names.substr(0, names.find_first_of(", "));
  }
  return name.empty() ? "arg" + std::to_string(index + 1) : std::string(name);
}

[[gnu::noinline]] inline ScruffValue reject_argument(std::string_view names, size_t index) {
  failure = scruff_null();
  return joined({"argument '", parameter_name(names, index), std::exchange(misfit_path, nullptr), "' ", misfit}, SCRUFF_REJECTED);
}

inline std::string signature(std::string_view names, std::vector<ParameterInfo> parameters, const std::string &result) {
  std::erase_if(parameters, [](auto &parameter) { return parameter.type.empty(); });
  size_t required = parameters.size();
  while (required > 0 && parameters[required - 1].optional) required--;
  std::string text;
  for (size_t i = 0; i < parameters.size(); i++) {
    std::string name = parameter_name(names, i);
    text += i > 0 ? ", " : "";
    text += parameters[i].rest ? "..." + name : i >= required ? name + "?" : name;
    text += ": " + parameters[i].type;
  }
  return "(" + text + ") -> " + result;
}

#ifdef __cpp_exceptions
// A failure that was noted came first, and is likely the cause. What is thrown on is caught around every call.
[[gnu::noinline]] inline void note_exception() {
  if (failed()) return;
  try {
    throw;
  } catch (const Error &error) {
    note(scruff_error_code(error.message.c_str(), error.code));
  } catch (const std::string &message) {
    note(scruff_error(message.c_str()));
  }
}
#endif

template <class Body, class R, class... Args>
struct Binding {
  Body body;
  std::string parameter_names;

  ScruffValue run(int argc, const ScruffValue *argv) {
    Arguments args{argv, argv + argc};
    // Braces evaluate in order.
    std::tuple<decltype(Parameter<std::remove_cvref_t<Args>>::take(args))...> values{Parameter<std::remove_cvref_t<Args>>::take(args)...};
    if (failed()) return reject_argument(parameter_names, args.begun - 1);
    auto invoke = [&](auto &...value) -> R { return std::invoke(body, static_cast<Passed<Args, decltype(value)>>(value)...); };
    if constexpr (std::is_void_v<R>) {
      std::apply(invoke, values);
      return scruff_null();
    } else {
      R result = std::apply(invoke, values);
      if (failed()) return failure;
      if constexpr (std::is_reference_v<R> && requires { Of<R>::is_object; }) return same_object(result, argc, argv);
      else return detail::write(std::forward<R>(result));
    }
  }

  // A converted argument is moved in. An object still belongs to the script, so it is lent or copied.
  template <class Arg, class Held>
  using Passed = std::conditional_t<std::is_lvalue_reference_v<Arg> || requires { Of<Arg>::is_object; }, Held, std::remove_reference_t<Held> &&>;

  // `return *this` gives the script the object that it has. Any other reference is not its to own.
  template <class T>
  static ScruffValue same_object(const T &object, int argc, const ScruffValue *argv) {
    for (const ScruffValue &argument : std::span(argv, argc)) {
      if (scruff_is_object(argument, &type_of<T>) && argument.as_object == &object) return argument;
    }
    if constexpr (std::is_copy_constructible_v<T>) return Of<T>::write(object);
    else return scruff_error("returned a reference to an object that cannot be copied");
  }

  static ScruffValue call(ScruffVM *vm, int argc, const ScruffValue *argv) {
    ScruffValue result;
#ifdef __cpp_exceptions
    try {
      result = static_cast<Binding *>(vm->data)->run(argc, argv);
    } catch (...) {
      note_exception();
    }
#else
    result = static_cast<Binding *>(vm->data)->run(argc, argv);
#endif
    if (!failed()) return result;
    misfit_path = nullptr;
    return std::exchange(failure, scruff_null());
  }
};

template <class Body, class R, class... Args>
void bind(ScruffModule *module, std::string_view declaration, Body body, const char *doc, std::function<R(Args...)> *) {
  size_t open = std::min(declaration.find('('), declaration.size());
  std::string_view names = declaration.substr(std::min(open + 1, declaration.size()));
  names = names.substr(0, names.find(')'));
  std::string text = signature(names, {Parameter<std::remove_cvref_t<Args>>::info()...}, Of<R>::name());
  auto *binding = new Binding<Body, R, Args...>{std::move(body), std::string(names)};
  scruff__function(module, std::string(declaration.substr(0, open)).c_str(), text.c_str(), binding->call, doc, binding);
}

// The type of a function, a lambda or a method of Self, as a std::function to deduce from.
template <class Self, class Body>
struct Shape {
  using Pointer = decltype(std::function(std::declval<Body>())) *;
};
template <class Self, class R, class C, bool Safe, class... Args>
struct Shape<Self, R (C::*)(Args...) noexcept(Safe)> {
  using Pointer = std::function<R(Self &, Args...)> *;
};
template <class Self, class R, class C, bool Safe, class... Args>
struct Shape<Self, R (C::*)(Args...) const noexcept(Safe)> : Shape<Self, R (C::*)(Args...)> {};

}  // namespace detail

// A declaration is a name with optional parameter names: "area" or "area(width, height)".
template <class T>
class Class {
 public:
  explicit Class(ScruffModule *module) : module_(module) {}

  // Adds a function with the class's name.
  template <class... Args>
  Class &constructor(const std::string &parameter_names = "", const char *doc = nullptr) {
    auto make = [](Args... args) { return Made{new T(std::forward<Args>(args)...)}; };
    detail::bind(module_, name() + "(" + parameter_names + ")", make, doc, typename detail::Shape<T, decltype(make)>::Pointer());
    return *this;
  }

  // `body` is a member function, or any function that takes the object first.
  template <class Body>
  Class &method(std::string declaration, Body body, const char *doc = nullptr) {
    size_t open = declaration.find('(');
    if (open == std::string::npos) declaration += "(self)";
    else declaration.insert(open + 1, "self, ");
    detail::bind(module_, name() + "." + declaration, std::move(body), doc, typename detail::Shape<T, Body>::Pointer());
    return *this;
  }

  // A new object, which unlike a std::unique_ptr is never null.
  struct Made {
    using Object = T;
    T *made;
  };

 private:
  static std::string name() { return detail::Of<T>::name(); }
  ScruffModule *module_;
};

template <class Made>
  requires std::is_same_v<Made, typename Class<typename Made::Object>::Made>
struct detail::Convert<Made> {
  static std::string name() { return Of<typename Made::Object>::name(); }
  static ScruffValue write(Made object) { return scruff_object(&type_of<typename Made::Object>, object.made); }
};

class Module {
 public:
  explicit Module(ScruffModule *module) : module_(module) {}

  // So that the C functions work on it too.
  operator ScruffModule *() const { return module_; }

  template <class Body>
  void function(std::string_view declaration, Body body, const char *doc = nullptr) {
    detail::bind(module_, declaration, std::move(body), doc, typename detail::Shape<void, Body>::Pointer());
  }

  template <class T>
  void property(const char *name, T value) {
    scruff_property(module_, name, detail::write(std::move(value)));
  }

  // Dropping an object deletes it. If the class has `std::string display() const`, that is what prints.
  template <class T>
  Class<T> type(const char *name) {
    ScruffType &type = detail::type_of<T>;
    type.name = scruff_string(name).as_string;
    type.drop = [](void *object) { delete static_cast<T *>(object); };
    if constexpr (requires(T &object) { object.display(); }) {
      type.display = [](void *object) { return detail::write(static_cast<T *>(object)->display()); };
    }
    scruff_type(module_, &type);
    return Class<T>(module_);
  }

 private:
  ScruffModule *module_;
};

}  // namespace scruff

// The C++ library would print its fatal errors through WASI, and then trap without a message. With exceptions,
// the build links in a file that sees to this.
#if defined(__wasm__) && !defined(__cpp_exceptions)
#define SCRUFF__FATAL(declarator)                     \
  declarator {                                        \
    char message[256];                                \
    va_list args;                                     \
    va_start(args, format);                           \
    vsnprintf(message, sizeof message, format, args); \
    scruff_abort(message);                            \
  }
#else
#define SCRUFF__FATAL(declarator)
#endif

#undef SCRUFF_MODULE
#define SCRUFF_MODULE(name, module)                                                                 \
  SCRUFF__FATAL(void std::__libcpp_verbose_abort(const char *format, ...) noexcept)                 \
  SCRUFF__FATAL(extern "C" void __abort_message(const char *format, ...))                           \
  static int scruff__describe(scruff::Module module);                                               \
  SCRUFF__DEFINE(#name, [](ScruffModule *described) { return scruff__describe(scruff::Module(described)); }) \
  static int scruff__describe(scruff::Module module)

#endif
