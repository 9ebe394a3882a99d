// What kit_as.ts offers, through the C++ SDK.
#include <algorithm>
#include <map>
#include <numeric>
#include <scruff.hpp>

using std::string;
using std::vector;

static int starts, drops;
static struct Start {
  Start() { starts++; }
} start;
static std::function<int64_t()> kept;

class Counter {
 public:
  Counter(string label, std::optional<int64_t> count) : label_(std::move(label)), count_(count.value_or(0)) {}
  Counter(const Counter &) = delete;
  ~Counter() { drops++; }

  int64_t value() const noexcept { return count_; }
  Counter &bump(scruff::Rest<int64_t> steps) {
    count_ = std::accumulate(steps.begin(), steps.end(), count_);
    return *this;
  }
  string during(const std::function<void()> &f) {
    f();
    return label_;
  }
  string display() const { return "<" + label_ + " at " + std::to_string(count_) + ">"; }

 private:
  string label_;
  int64_t count_;
};

struct Gauge {};

static double add(double a, double b) { return a + b; }

static string greet(const string &name, std::optional<string> greeting, std::optional<string> mark) {
  return greeting.value_or("Hello") + ", " + name + mark.value_or("");
}

static scruff::Result<void> check(int64_t n) {
  if (n < 0) return scruff::Error{"negative", 7};
  return {};
}

static scruff::Result<std::optional<string>> find(const vector<string> &words, std::string_view prefix) {
  for (auto &word : words) {
    if (word.starts_with(prefix)) return word;
  }
  return std::nullopt;
}

static vector<vector<double>> transpose(const vector<vector<double>> &rows) {
  vector<vector<double>> columns(rows.at(0).size());
  for (auto &row : rows) {
    for (size_t c = 0; c < columns.size(); c++) columns[c].push_back(row[c]);
  }
  return columns;
}

static int churn(int megabytes) {
  char *volatile block = static_cast<char *>(malloc(megabytes << 20));
  memset(block, 0xdd, megabytes << 20);
  free(block);
  return megabytes;
}

SCRUFF_MODULE(kit_cpp, module) {
  starts += 10;
  module.property("version", "1.2");
  module.property("primes", vector<int>{2, 3, 5});
  module.type<Counter>("Counter")
      .constructor<string, std::optional<int64_t>>("label, count", "Counts up.")
      .method("value", &Counter::value)
      .method("bump(steps)", &Counter::bump)
      .method("during(f)", &Counter::during);
  module.type<Gauge>("Gauge").constructor().method("value", [](Gauge &) { return -1; });

  module.function("start_count", [] { return starts; });
  module.function("drop_count", [] { return drops; });
  module.function("add(a, b)", add, "Adds two floats.");
  module.function("narrow(byte)", [](uint8_t byte) { return byte; });
  module.function("greet(name, greeting, mark)", greet);
  module.function("sum(first, rest)", [](double first, scruff::Rest<double> rest) {
    return std::accumulate(rest.begin(), rest.end(), first);
  });
  module.function("size(value)", [](ScruffValue value) { return value.len; });
  module.function("check(n)", check);
  module.function("find(words, prefix)", find);
  module.function("transpose(rows)", transpose);
  module.function("doubled(counts)", [](std::map<string, int> counts) {
    for (auto &[key, count] : counts) count *= 2;
    return counts;
  });
  module.function("reversed(data)", [](scruff::Bytes data) { return scruff::Bytes(data.rbegin(), data.rend()); });
  module.function("total(values)", [](std::span<const double> values) {
    return std::accumulate(values.begin(), values.end(), 0.0);
  });
  module.function("map_floats(values, f)", [](vector<double> values, std::function<double(double)> f) {
    std::ranges::transform(values, values.begin(), f);
    return values;
  });
  module.function("around(before, f, after)",
                  [](std::string_view before, std::function<string(std::string_view, int)> f, const char *after) {
                    string middle = f(before, 1);
                    return string(before) + middle + after;
                  });
  module.function("keep(f)", [](std::function<int64_t()> f) { kept = f; });
  module.function("call_kept", [] { return kept(); });
  module.function("setting(name)", [](scruff::Vm vm, string name) { return vm.global(name); });
  module.function("churn(megabytes)", churn);
  module.function("pages", [] { return __builtin_wasm_memory_size(0); });
  module.function("crash", [] { scruff_abort("gave up"); });
  return 0;
}
