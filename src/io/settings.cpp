#include "io/settings.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "engine/solve.hpp"

namespace robin {
namespace {

constexpr std::pair<const char*, const char*> kSynonyms[] = {
    {"lambda", "model"}, {"w", "r"}, {"d", "s"}, {"alpha", "beta1"}, {"alpha", "beta2"}};

}  // namespace

std::optional<int> Settings::count(const std::string& name) const {
  return get(name, [](std::string_view text) {
    const int value = parse_integer(text);
    if (value < 1)
      throw InvalidInput(fmt::format("{} is out of range: it must be at least 1", value));
    return value;
  });
}

std::optional<int> Settings::choice(const std::string& name,
                                    const std::vector<std::string>& choices) const {
  return get(name, [&](std::string_view text) { return parse_choice(text, choices); });
}

void Settings::exclude(const std::string& one, const std::string& other) const {
  if (!has(one) || !has(other)) return;
  throw InvalidInput(fmt::format("{} and {} say the same thing in two ways; give only one",
                                 values_.at(one).origin, values_.at(other).origin));
}

void Settings::check_synonyms() const {
  for (const auto& [one, other] : kSynonyms) exclude(one, other);
}

bool Settings::covers(const std::string& name) const {
  return has(name) || std::ranges::any_of(kSynonyms, [&](const auto& pair) {
           return (pair.first == name && has(pair.second)) ||
                  (pair.second == name && has(pair.first));
         });
}

Engine parse_engine(std::string_view text) {
  return static_cast<Engine>(parse_choice(text, {"link", "spin", "bethe"}));
}

Options read_options(const Settings& settings) {
  Options options;
  options.levels = settings.count("levels").value_or(options.levels);
  options.engine = settings.get("engine", parse_engine).value_or(options.engine);
  options.hardware = std::array{
      Hardware::kAuto, Hardware::kCpu, Hardware::kCuda,
      Hardware::kCuda}[settings.choice("backend", {"auto", "cpu", "cuda", "gpu"}).value_or(0)];
  options.device = settings.get("device", parse_integer).value_or(options.device);
  options.threads = settings.count("threads").value_or(options.threads);
  options.max_memory = settings.get("max-memory", parse_bytes).value_or(options.max_memory);
  options.tolerance = settings.get("tol", parse_number).value_or(options.tolerance);
  options.seed = settings.get("seed", parse_seed).value_or(options.seed);
  if (settings.choice("precision", {"auto", "double"}) == 1) options.precision = Precision::kDouble;
  check_options(options);
  return options;
}

std::vector<Parity> read_parities(const Settings& settings) {
  const int choice = settings.choice("parity", {"even", "odd", "both"}).value_or(2);
  if (choice == 2) return {Parity::kEven, Parity::kOdd};
  return {static_cast<Parity>(choice)};
}

}  // namespace robin
