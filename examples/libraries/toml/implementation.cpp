// toml++ is all headers. With TOML_HEADER_ONLY off, its code is compiled here once, and not at each edit of the glue.
#define TOML_IMPLEMENTATION
#include <toml++/toml.h>
