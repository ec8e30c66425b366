#include "model/numbers.hpp"

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <numeric>

namespace robin {

Fraction::Fraction(std::int64_t top, std::int64_t bottom) {
  const std::int64_t divisor = std::gcd(top, bottom) * (bottom < 0 ? -1 : 1);
  numerator = top / divisor;
  denominator = bottom / divisor;
}

std::string Fraction::text() const {
  return denominator == 1 ? std::to_string(numerator)
                          : fmt::format("{}/{}", numerator, denominator);
}

std::optional<Fraction> as_fraction(Real value, std::int64_t max_denominator) {
  if (!(std::abs(value) < 1e9)) return std::nullopt;
  // The denominators of the convergents of the continued fraction.
  Real before = 0;
  Real rest = value;
  for (Real denominator = 1; denominator <= static_cast<Real>(max_denominator);) {
    const Real numerator = std::round(value * denominator);
    if (std::abs(value - numerator / denominator) <= 1e-15L * std::abs(value)) {
      return Fraction(std::llround(numerator), std::llround(denominator));
    }
    rest = 1 / (rest - std::floor(rest));
    const Real next = std::floor(rest) * denominator + before;
    before = denominator;
    denominator = next;
  }
  return std::nullopt;
}

double times_pi(Real multiple) {
  const auto exact = as_fraction(multiple, 1'000'000);
  return static_cast<double>(kPi * (exact ? exact->value() : multiple));
}

Real mod_pi(Real x) { return x - kPi * std::floor(x / kPi); }

std::string angle_text(Real angle) {
  if (angle == 0) return "0";
  const auto exact = as_fraction(angle / kPi, 999);
  if (!exact || 1'000'000 % exact->denominator == 0) {
    return fmt::format("{:.10g}pi", static_cast<double>(angle / kPi));
  }
  const std::int64_t top = std::abs(exact->numerator);
  return fmt::format("{}{}pi/{}", angle < 0 ? "-" : "", top == 1 ? "" : std::to_string(top),
                     exact->denominator);
}

std::string bytes_text(double bytes) {
  constexpr std::array kUnits{"B", "KiB", "MiB", "GiB", "TiB", "PiB", "EiB"};
  std::size_t unit = 0;
  for (; bytes >= 999.5 && unit + 1 < kUnits.size(); ++unit) bytes /= 1024;
  return fmt::format("{:.3g} {}", bytes, kUnits[unit]);
}

}  // namespace robin
