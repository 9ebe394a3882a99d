// toml++ throws, and nothing here catches but `problem`: an exception that leaves a function is the script's error.
#include <toml++/toml.h>

#include <scruff.hpp>
#include <sstream>

static ScruffValue to_scruff(std::string_view text) { return scruff_string_n(text.data(), text.size()); }

static ScruffValue to_scruff(const toml::node &node) {
  if (auto *table = node.as_table()) {
    ScruffValue dict = scruff_dict(table->size());
    ScruffEntry *entry = dict.entries;
    for (auto &&[key, value] : *table) *entry++ = {to_scruff(key.str()), to_scruff(value)};
    return dict;
  }
  if (auto *array = node.as_array()) {
    ScruffValue items = scruff_array(array->size());
    for (size_t i = 0; i < array->size(); i++) items.items[i] = to_scruff((*array)[i]);
    return items;
  }
  if (auto *text = node.as_string()) return to_scruff(text->get());
  if (auto *number = node.as_integer()) return scruff_int(number->get());
  if (auto *number = node.as_floating_point()) return scruff_float(number->get());
  if (auto *truth = node.as_boolean()) return scruff_bool(truth->get());
  std::ostringstream moment;
  node.visit([&](auto &value) { moment << value; });
  return to_scruff(moment.str());
}

static std::optional<std::string> problem(std::string_view text) {
  try {
    (void)toml::parse(text);
    return std::nullopt;
  } catch (const toml::parse_error &error) {
    return "line " + std::to_string(error.source().begin.line) + ": " + error.what();
  }
}

SCRUFF_MODULE(toml, module) {
  module.function("parse(text)", [](std::string_view text) { return to_scruff(toml::parse(text)); }, "Dates and times become strings.");
  module.function("problem(text)", problem, "What is wrong with a document and where, or null.");
  return 0;
}
