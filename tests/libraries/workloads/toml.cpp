#include <toml++/toml.h>

#include "native.h"

long work(const char *text, size_t size) { return toml::parse(std::string_view(text, size)).size(); }
