// Exact weights and central charges.
#pragma once

#include <cstdint>
#include <string>

namespace robin {

/// In lowest terms, with a positive denominator.
struct Fraction {
  Fraction(std::int64_t top, std::int64_t bottom);

  std::int64_t numerator;
  std::int64_t denominator;

  long double value() const {
    return static_cast<long double>(numerator) / static_cast<long double>(denominator);
  }
  /// "-1/8".
  std::string text() const;
  bool operator==(const Fraction&) const = default;
};

}  // namespace robin
