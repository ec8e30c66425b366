#include "front/requests.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <toml++/toml.h>

#include <algorithm>

#include "front/options.hpp"
#include "front/spelling.hpp"
#include "parsing/bonds.hpp"

namespace robin::front {
namespace {

/// Each dot of a key nests a table, and toml++ goes through those by recursion. The point of a
/// number is free, so that a list may be long.
void require_shallow_keys(const std::string& text, const std::string& name) {
  constexpr int kMostDots = 1000;
  const auto is_digit = [&](std::size_t at) {
    return at < text.size() && text[at] >= '0' && text[at] <= '9';
  };
  int dots = 0;
  for (std::size_t at = 0; (at = text.find('.', at)) != std::string::npos; ++at) {
    const std::size_t before = text.find_last_not_of("0123456789", at - 1);
    if (!is_digit(at - 1) || !is_digit(at + 1) ||
        (before != std::string::npos && text[before] == '.'))
      ++dots;
  }
  if (dots > kMostDots)
    throw InvalidInput(fmt::format("{} has over {} dots outside numbers", name, kMostDots),
                       "the keys of a job file have no dots");
}

/// As it would be typed after the flag.
std::string flag_text(const toml::node& node, const std::string& origin) {
  if (const auto* text = node.as_string()) return text->get();
  if (const auto* number = node.as_integer()) return std::to_string(number->get());
  if (const auto* number = node.as_floating_point()) return fmt::format("{}", number->get());
  if (const auto* truth = node.as_boolean()) return truth->get() ? "true" : "false";
  const auto* list = node.as_array();
  if (list == nullptr)
    throw InvalidInput(origin + " must be a number, a string in quotes, or a list of them");
  std::vector<std::string> items;
  for (const toml::node& item : *list) items.push_back(flag_text(item, origin));
  return fmt::format("{}", fmt::join(items, ", "));  // with the space, no comma is a decimal one
}

}  // namespace

void read_job_file(const std::filesystem::path& path, Settings& settings) {
  const std::string name = path.string();
  const std::string text = read_small_file(name, "the job file");
  require_shallow_keys(text, name);
  toml::table table;
  try {
    table = toml::parse(text);
  } catch (const toml::parse_error& error) {
    throw InvalidInput(
        fmt::format("{}, line {}: {}. Save the file as UTF-8, and put angles and ranges in quotes, "
                    "as in w = \"0:3\"",
                    name, error.source().begin.line, error.description()));
  }
  std::vector<std::string> known = options_of(kScanJob);
  std::erase(known, "job");
  const Settings flags = settings;
  for (const auto& [key, value] : table) {
    const std::string typed(key.str());
    const std::string origin = fmt::format("{}, line {}: {}", name, key.source().begin.line, typed);
    const auto option = spelt_name(typed, known);
    if (!option) {
      const auto nearest = nearest_name(typed, known);
      throw InvalidInput(fmt::format("{} is not a key of a job file; {}the keys are {}", origin,
                                     nearest ? "did you mean " + *nearest + "? All " : "",
                                     fmt::join(known, ", ")));
    }
    if (flags.covers(*option)) continue;
    if (settings.has(*option)) throw InvalidInput(origin + " is given twice; remove one");
    settings.set(*option, flag_text(value, origin), origin);
  }
}

}  // namespace robin::front
