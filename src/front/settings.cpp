#include "front/settings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "model/parameters.hpp"

namespace robin::front {

std::optional<int> Settings::count(const std::string& name) const {
  return get(name, [](std::string_view text) {
    const int value = parse_integer(text);
    if (value < 1)
      throw InvalidInput(fmt::format("{} is out of range", value), "it must be at least 1");
    return value;
  });
}

std::optional<int> Settings::choice(const std::string& name,
                                    const std::vector<std::string>& choices) const {
  return get(name, [&](std::string_view text) { return parse_choice(text, choices); });
}

void Settings::exclude(const std::string& one, const std::string& other) const {
  if (!has(one) || !has(other)) return;
  throw InvalidInput(other,
                     values_.at(one).origin + " and " + values_.at(other).origin +
                         " say the same thing in two ways",
                     "give only one");
}

void Settings::check_synonyms() const {
  for (const SectorName& alias : sector_names()) {
    if (alias.stands_for != nullptr) exclude(alias.stands_for, alias.name);
  }
}

bool Settings::covers(const std::string& name) const {
  return has(name) || std::ranges::any_of(sector_names(), [&](const SectorName& alias) {
           return alias.stands_for != nullptr && ((alias.stands_for == name && has(alias.name)) ||
                                                  (alias.name == name && has(alias.stands_for)));
         });
}

}  // namespace robin::front
