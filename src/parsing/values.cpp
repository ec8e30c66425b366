#include "parsing/values.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <cstdlib>
#include <optional>

#include "model/kac.hpp"
#include "model/parameters.hpp"

namespace robin {
namespace {

/// What a text should have been, and how to write one.
struct Expected {
  const char* kind;
  const char* example;
};

[[noreturn]] void reject(std::string_view text, Expected expected) {
  throw InvalidInput(fmt::format("cannot read '{}' as {}", text, expected.kind),
                     fmt::format("write it like {}", expected.example));
}

std::vector<std::string> split(std::string_view text, std::string_view separators) {
  std::vector<std::string> parts;
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t end = std::min(text.find_first_of(separators, start), text.size());
    parts.emplace_back(text.substr(start, end - start));
    start = end + 1;
  }
  return parts;
}

class Scanner {
 public:
  explicit Scanner(std::string_view text) : text_(plain_text(text)) {}

  std::string_view rest() {
    while (at_ < text_.size() && text_[at_] == ' ') ++at_;
    return std::string_view(text_).substr(at_);
  }
  bool take(std::string_view word) {
    if (!rest().starts_with(word)) return false;
    at_ += word.size();
    return true;
  }
  template <class Number>
  std::optional<Number> number() {
    take("+");
    const std::string_view text = rest();
    Number value{};
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc{} || !std::isfinite(static_cast<double>(value))) return std::nullopt;
    at_ += end - text.data();
    return value;
  }

 private:
  std::string text_;
  std::size_t at_ = 0;
};

template <class Number>
Number whole_text_as(std::string_view text, Expected expected) {
  Scanner scanner(text);
  const auto value = scanner.number<Number>();
  if (!value || !scanner.rest().empty()) reject(text, expected);
  return *value;
}

/// factor · π^power.
struct Product {
  Real factor = 1;
  int power = 0;

  double radians() const { return power == 1 ? times_pi(factor) : static_cast<double>(factor); }
};

/// Factors taken from left to right, so that 3/5 pi is 3π/5.
std::optional<Product> read_product(Scanner& scanner, bool nested) {
  Product product{scanner.take("-") ? Real{-1} : Real{1}};
  scanner.take("+");
  for (bool divide = false;;) {
    std::optional<Product> term;
    if (scanner.take("pi")) {
      term = {1, 1};
    } else if (scanner.take("degrees") || scanner.take("deg")) {
      term = {Real{1} / 180, 1};
    } else if (!nested && scanner.take("(")) {
      term = read_product(scanner, true);
      if (!scanner.take(")")) return std::nullopt;
    } else if (const auto number =
                   scanner.rest().starts_with('-') ? std::nullopt : scanner.number<Real>()) {
      term = {*number, 0};
    }
    if (!term || (divide && term->factor == 0)) return std::nullopt;
    product = divide ? Product{product.factor / term->factor, product.power - term->power}
                     : Product{product.factor * term->factor, product.power + term->power};
    divide = scanner.take("/");
    const bool unit_follows = scanner.rest().starts_with("pi") || scanner.rest().starts_with("deg");
    if (!divide && !scanner.take("*") && !unit_follows) return product;
  }
}

Product read_angle(std::string_view text) {
  Scanner scanner(text);
  const auto product = read_product(scanner, false);
  if (product && product->power == 0) scanner.take("rad");
  if (!product || !scanner.rest().empty() || product->power < 0 || product->power > 1 ||
      !std::isfinite(product->radians())) {
    reject(text, {"an angle", "0.6pi, 3pi/5, -pi/4 or 108deg, or as a number of radians"});
  }
  return *product;
}

/// Appends first, first + step, … up to last, each passed through `value`.
template <class Value, class Convert>
void append_range(std::string_view text, Real first, Real last, Real step, Convert value,
                  std::vector<Value>& values) {
  const Real count = std::floor((last - first) / step + 1e-9L) + 1;
  if (step == 0 || count < 1)
    throw InvalidInput(fmt::format("cannot read '{}' as a range", text),
                       "give a step that leads from the first value to the last");
  if (count + static_cast<Real>(values.size()) > kMaxGridPoints) {
    throw InvalidInput(fmt::format("'{}' has {:.3g} values, and the limit is {}", text,
                                   static_cast<double>(count), kMaxGridPoints),
                       "take a larger step");
  }
  for (int i = 0; i < static_cast<int>(count); ++i) {
    const Real point = first + i * step;
    values.push_back(value(std::abs(point) < 1e-12L * std::abs(step) ? 0 : point));
  }
}

template <class Value>
std::vector<Value> as_set(std::vector<Value> values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

/// A range without a step has the step 1.
template <class Value>
std::vector<Value> parse_ranges(std::string_view text, Value (*parse)(std::string_view)) {
  std::vector<Value> values;
  for (const std::string& item : split(text, ",")) {
    const std::vector<std::string> parts = split(item, ":");
    if (parts.size() > 3) reject(item, {"a range", "0:3 or 8:20:2"});
    append_range(
        item, parse(parts[0]), parse(parts[parts.size() > 1 ? 1 : 0]),
        parts.size() == 3 ? parse(parts[2]) : 1,
        [](Real value) { return static_cast<Value>(value); }, values);
  }
  return as_set(std::move(values));
}

double parse_label(std::string_view text) {
  const double label =
      text.find_first_of("./") == std::string_view::npos ? parse_integer(text) : parse_number(text);
  if (!is_kac_label(label)) reject(text, {"a whole or half-integer label", "2 or 3/2"});
  return label;
}

}  // namespace

std::string plain_text(std::string_view text) {
  std::string plain(text);
  for (const auto& [from, to] : {std::pair<std::string_view, std::string_view>{"π", "pi"},
                                 {"°", "deg"},
                                 {"−", "-"},
                                 {"–", "-"},
                                 {"\u00a0", " "},
                                 {"\t", " "}}) {
    for (std::size_t at; (at = plain.find(from)) != std::string::npos;)
      plain.replace(at, from.size(), to);
  }
  for (char& letter : plain) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  plain.erase(0, plain.find_first_not_of(' '));
  return plain.erase(plain.find_last_not_of(' ') + 1);
}

int parse_integer(std::string_view text) {
  const int value = whole_text_as<int>(text, {"a whole number", "3"});
  if (value < -1'000'000'000 || value > 1'000'000'000)
    reject(text, {"a whole number below a billion", "3"});
  return value;
}

std::uint64_t parse_seed(std::string_view text) {
  return whole_text_as<std::uint64_t>(text, {"a whole number from 0 up", "7"});
}

double parse_number(std::string_view text) {
  constexpr Expected kExpected = {"a number", "0.5, 1/2 or 1e-10"};
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) return whole_text_as<double>(text, kExpected);
  const double ratio = whole_text_as<double>(text.substr(0, slash), kExpected) /
                       whole_text_as<double>(text.substr(slash + 1), kExpected);
  if (!std::isfinite(ratio)) reject(text, kExpected);
  return ratio;
}

double parse_angle(std::string_view text) { return read_angle(text).radians(); }

std::int64_t parse_bytes(std::string_view text) {
  Scanner scanner(text);
  double bytes = scanner.number<double>().value_or(0);
  double unit = 1;
  for (const char* prefix : {"k", "m", "g", "t"}) {
    unit *= 1024;
    if (!scanner.take(prefix)) continue;
    scanner.take("i");
    bytes *= unit;
    break;
  }
  scanner.take("b");
  if (!scanner.rest().empty() || bytes < 1 || bytes > 4e18)
    reject(text, {"an amount of memory", "8G or 500M"});
  return static_cast<std::int64_t>(bytes);
}

double parse_duration(std::string_view text) {
  Scanner scanner(text);
  double seconds = scanner.number<double>().value_or(-1);
  if (scanner.rest().starts_with(':')) {
    while (seconds >= 0 && scanner.take(":")) {
      const int part = scanner.number<int>().value_or(-1);
      seconds = part < 0 ? -1 : 60 * seconds + part;
    }
  } else {
    for (const auto& [suffix, unit] :
         {std::pair{"s", 1}, {"min", 60}, {"m", 60}, {"h", 3600}, {"d", 86400}}) {
      if (!scanner.take(suffix)) continue;
      seconds *= unit;
      break;
    }
  }
  if (seconds < 0 || !scanner.rest().empty()) reject(text, {"a time", "90s, 15m, 2h or 1:30:00"});
  return seconds;
}

int parse_choice(std::string_view text, const std::vector<std::string>& choices) {
  const auto found = std::ranges::find(choices, plain_text(text));
  if (found == choices.end())
    throw InvalidInput(fmt::format("'{}' is not known here", text),
                       fmt::format("give one of {}", fmt::join(choices, ", ")));
  return static_cast<int>(found - choices.begin());
}

std::vector<int> parse_integers(std::string_view text) { return parse_ranges(text, parse_integer); }

std::vector<double> parse_labels(std::string_view text) { return parse_ranges(text, parse_label); }

// A comma between digits, in a number that has no point, could be a decimal one. It is not in
// "0,1,2" or "0,3pi/4", which nobody writes for one number.
void reject_decimal_comma(std::string_view text) {
  constexpr const char* kDigits = "0123456789";
  const std::string plain = plain_text(text);
  for (std::size_t comma = plain.find(',', 1); comma != std::string::npos;
       comma = plain.find(',', comma + 1)) {
    const std::size_t start = plain.find_last_of(",: ", comma - 1) + 1;
    const std::size_t end = std::min(plain.find_first_of(",:", comma + 1), plain.size());
    const std::string before = plain.substr(start, comma - start);
    const std::string after = plain.substr(comma + 1, end - comma - 1);
    const std::size_t digits = std::min(after.find_first_not_of(kDigits), after.size());
    const std::string unit = plain_text(after.substr(digits));
    const bool alone = start == 0 && end == plain.size();
    if (before.empty() || digits == 0 ||
        before.find_first_not_of(kDigits, before[0] == '-' || before[0] == '+' ? 1 : 0) !=
            std::string::npos ||
        !(unit == "pi" || unit == "*pi" || unit == "deg" || (unit.empty() && alone)))
      continue;
    throw InvalidInput(
        fmt::format("'{0},{1}' could be the one value {0}.{1}, or the two values {0} and {1}",
                    before, after),
        fmt::format("write {0}.{1} or {0}.0,{1}", before, after));
  }
}

std::pair<double, double> parse_interval(std::string_view text) {
  const std::vector<std::string> ends = split(text, ":,");
  if (ends.size() != 2 || !(parse_number(ends[0]) < parse_number(ends[1])))
    reject(text, {"a range from a lower number to a higher one", "-1:5"});
  return {parse_number(ends[0]), parse_number(ends[1])};
}

std::vector<double> parse_angles(std::string_view text) {
  reject_decimal_comma(text);
  std::vector<double> values;
  for (const std::string& item : split(text, ",")) {
    const std::vector<std::string> parts = split(item, ":");
    if (parts.size() == 1) {
      values.push_back(parse_angle(item));
      continue;
    }
    if (parts.size() != 3) reject(item, {"a range of angles first:last:step", "0.1pi:0.9pi:0.1pi"});
    // Counting in units of π, where the step has one, makes each value the same as if typed.
    const int power = read_angle(parts[2]).power;
    const auto in_units = [&](const std::string& part) {
      const Product angle = read_angle(part);
      return angle.factor * std::pow(kPi, static_cast<Real>(angle.power - power));
    };
    append_range(
        item, in_units(parts[0]), in_units(parts[1]), in_units(parts[2]),
        [&](Real value) {
          return Product{value, power}.radians();
        },
        values);
  }
  return as_set(std::move(values));
}

std::vector<double> parse_numbers(std::string_view text) {
  for (const std::string& part : split(text, ",:")) parse_number(part);  // which has no units
  for (const std::string& item : split(text, ",")) {
    if (const auto colons = std::ranges::count(item, ':'); colons != 0 && colons != 2)
      reject(item, {"a range first:last:step", "0:1:0.25"});
  }
  return parse_angles(text);
}

std::vector<double> parse_parities(std::string_view text) {
  if (plain_text(text) == "both") return {0, 1};
  std::vector<double> values;
  for (const std::string& item : split(text, ","))
    values.push_back(parse_choice(item, {"even", "odd"}));
  return as_set(std::move(values));
}

std::vector<double> parse_models(std::string_view text) {
  std::vector<int> numbers;
  for (const std::string& part : split(plain_text(text), ",; ()")) {
    if (!part.empty() && part != "lm")
      numbers.push_back(whole_text_as<int>(part, {"p or p' of a model", "2,5"}));
  }
  if (numbers.empty() || numbers.size() % 2 != 0) reject(text, {"a model p,p'", "2,5"});
  std::vector<double> lambdas;
  for (std::size_t i = 0; i < numbers.size(); i += 2) {
    lambdas.push_back(MinimalModel(numbers[i], numbers[i + 1]).lambda());
  }
  return as_set(std::move(lambdas));
}

Shard checked_shard(Shard shard, std::string_view origin) {
  constexpr int kMaxShards = 100'000;
  if (shard.count < 1 || shard.count > kMaxShards || shard.index < 0 || shard.index > shard.count) {
    throw InvalidInput(
        fmt::format("'{}' is no shard", origin),
        fmt::format("write auto, or i/n with i from 0 to n - 1 and n up to {}", kMaxShards));
  }
  return {shard.index % shard.count, shard.count};
}

Shard parse_shard(std::string_view text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string_view::npos) return checked_shard({0, 0}, text);
  return checked_shard(
      {parse_integer(text.substr(0, slash)), parse_integer(text.substr(slash + 1))}, text);
}

}  // namespace robin
