#include <scruff.hpp>

extern "C" {
#include "summary.h"
}

static scruff::Result<double> median(std::vector<double> values) {
  if (values.empty()) return scruff::Error{"there is no median of nothing"};
  return median_of(values.data(), values.size());
}

SCRUFF_MODULE(stats, module) {
  module.function("add(a, b)", [](double a, double b) { return a + b; });
  module.function("median(values)", median);
  module.function("unlisted", [] { return "The wrapper does not expose this."; });
  return 0;
}
