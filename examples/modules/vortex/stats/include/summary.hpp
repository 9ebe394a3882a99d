#pragma once
#include <vector>

// The middle value. There must be at least one.
double median_of(std::vector<double> values);
