#include <scruff.hpp>

#include "summary.hpp"

static scruff::Result<double> median(std::vector<double> values) {
  if (values.empty()) return scruff::Error{"there is no median of nothing"};
  return median_of(std::move(values));
}

SCRUFF_MODULE(stats, module) {
  module.function("add(a, b)", [](double a, double b) { return a + b; });
  module.function("median(values)", median);
  module.function("unlisted", [] { return "The wrapper does not expose this."; });
  return 0;
}
