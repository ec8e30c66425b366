// Named values as the user typed them, on the command line, in a job file or as Python keywords.
#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

#include "parsing/values.hpp"
#include "robin/errors.hpp"

namespace robin::front {

class Settings {
 public:
  /// `origin` introduces any complaint, as "job.toml, line 3: w" does. By default the name does.
  void set(const std::string& name, std::string value, const Message& origin = {}) {
    values_[name] = {std::move(value), origin.empty() ? mention(name) : origin};
  }
  bool has(const std::string& name) const { return values_.contains(name); }

  template <class Parser>
  auto get(const std::string& name, Parser parser) const
      -> std::optional<decltype(parser(std::string_view{}))> {
    const auto entry = values_.find(name);
    if (entry == values_.end()) return std::nullopt;
    try {
      return parser(entry->second.value);
    } catch (const InvalidInput& error) {
      throw InvalidInput(name, entry->second.origin + ": " + error.cause(), error.remedy());
    }
  }

  template <class Parser>
  auto require(const std::string& name, Parser parser, const std::string& example) const {
    if (auto value = get(name, parser)) return *value;
    throw InvalidInput(name, mention(name) + " is missing",
                       "add for example " + mention(name, example));
  }

  std::optional<std::string> text(const std::string& name) const {
    return get(name, [](std::string_view value) { return std::string(value); });
  }
  std::string require_text(const std::string& name, const std::string& example) const {
    return require(
        name, [](std::string_view value) { return std::string(value); }, example);
  }
  /// A whole number of at least 1.
  std::optional<int> count(const std::string& name) const;
  /// A switch, which a job file may also set to false.
  bool flag(const std::string& name) const { return choice(name, {"false", "true"}) == 1; }
  /// The position of the value among `choices`.
  std::optional<int> choice(const std::string& name, const std::vector<std::string>& choices) const;
  /// Throws if both are set.
  void exclude(const std::string& one, const std::string& other) const;
  /// Throws if a parameter is given under two names, as with --w and --r.
  void check_synonyms() const;
  /// Whether this parameter is given, under this name or another.
  bool covers(const std::string& name) const;

 private:
  struct Value {
    std::string value;
    Message origin;
  };
  std::map<std::string, Value> values_;
};

}  // namespace robin::front
