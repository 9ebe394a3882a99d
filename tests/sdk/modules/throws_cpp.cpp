// Each function tries one part of C++ exceptions, and returns what it saw.
#include <csetjmp>
#include <exception>
#include <scruff.hpp>
#include <stdexcept>

static std::string seen;
static int alive;

struct Noisy {
  const char *name;
  ~Noisy() { seen += name + std::to_string(std::uncaught_exceptions()) + " "; }
};

struct Counted : std::runtime_error {
  Counted(const char *what) : runtime_error(what) { alive++; }
  Counted(const Counted &other) : runtime_error(other) { alive++; }
  ~Counted() { alive--; }
};

struct Left { int left = 1; virtual ~Left() = default; };
struct Right { int right = 2; virtual ~Right() = default; };
struct Both : Left, virtual Right {};

namespace odd { struct Thing {}; }

[[gnu::noinline]] static void raise_kind(int kind) {
  static Both both;
  Noisy noisy{"inner"};
  switch (kind) {
    case 0: throw Counted("counted");
    case 1: throw 42;
    case 2: throw "text";
    case 3: throw Both();
    case 4: throw &both;
    case 5: throw odd::Thing();
    case 6: throw std::string("a string");
    case 7: throw scruff::Error{"ours", 7};
  }
}

static std::string catch_kind(int kind) {
  try {
    try {
      raise_kind(kind);
    } catch (const std::logic_error &) {
      return "wrong";
    } catch (int number) {
      return std::to_string(number);
    }
  } catch (Counted copy) {
    return copy.what();
  } catch (const char *text) {
    return text;
  } catch (Right &part) {
    return "right " + std::to_string(part.right);
  } catch (const Right *part) {
    return "pointer " + std::to_string(part->right);
  } catch (...) {
    return "other";
  }
  return "nothing";
}

static std::string unwind() {
  seen = "";
  try {
    Noisy noisy{"outer"};
    try {
      raise_kind(0);
    } catch (...) {
      catch_kind(1);
      throw;
    }
  } catch (const std::exception &error) {
    Noisy noisy{error.what()};
  }
  return seen;
}

static std::string keep() {
  std::exception_ptr kept = std::make_exception_ptr(Counted("made"));
  try {
    try {
      std::rethrow_exception(kept);
    } catch (const Counted &) {
      std::throw_with_nested(Counted("outer"));
    }
  } catch (...) {
    kept = std::current_exception();
  }
  try {
    std::rethrow_exception(kept);
  } catch (const std::exception &outer) {
    try {
      std::rethrow_exception(dynamic_cast<const std::nested_exception &>(outer).nested_ptr());
    } catch (const std::exception &inner) {
      return outer.what() + std::string(" < ") + inner.what();
    }
  }
  return "lost";
}

static std::string from_library(int kind) {
  Left left;
  try {
    if (kind == 0) return std::to_string(std::stoi("x"));
    if (kind == 1) return std::to_string(std::stoi("99999999999"));
    if (kind == 2) return std::to_string(std::vector<int>().at(1));
    return std::to_string(dynamic_cast<Both &>(*std::launder(&left)).right);
  } catch (const std::invalid_argument &) {
    return "invalid_argument";
  } catch (const std::out_of_range &) {
    return "out_of_range";
  } catch (const std::bad_cast &) {
    return "bad_cast";
  }
}

static std::jmp_buf target;
[[gnu::noinline]] static void jump_through_handler() {
  try {
    if (alive == 0) std::longjmp(target, 5);
    raise_kind(1);
  } catch (...) {
  }
}

SCRUFF_MODULE(throws, module) {
  module.function("raise", raise_kind);
  module.function("handle", catch_kind);
  module.function("unwind", unwind);
  module.function("keep", keep);
  module.function("from_library", from_library);
  module.function("alive", [] { return alive; });
  module.function("jump", [] {
    if (int code = setjmp(target)) return code;
    jump_through_handler();
    return 0;
  });
  module.function("break_promise", []() noexcept { raise_kind(0); });
  module.function("after_callback", [](std::function<void()> callback) { callback(), raise_kind(0); });
  module.function("spin", [] {
    for (volatile bool forever = true; forever;) {
      try {
        while (forever) catch_kind(1), seen = "";
      } catch (...) {
      }
    }
  });
  return 0;
}
