// Extended precision, exact fractions, and angles as multiples of π.
#pragma once

#include <cstdint>
#include <numbers>
#include <optional>
#include <string>

namespace robin {

/// Closed forms and energies carry more digits than a double, since extrapolation consumes them.
using Real = long double;

inline constexpr Real kPi = std::numbers::pi_v<Real>;

/// In lowest terms, with a positive denominator.
struct Fraction {
  Fraction(std::int64_t top, std::int64_t bottom);

  std::int64_t numerator;
  std::int64_t denominator;

  Real value() const { return static_cast<Real>(numerator) / static_cast<Real>(denominator); }
  std::string text() const;
  bool operator==(const Fraction&) const = default;
};

/// The fraction that equals `value` to the rounding of a double, if there is one.
std::optional<Fraction> as_fraction(Real value, std::int64_t max_denominator);

/// π times `multiple`. One fraction of π gives one double, however it was reached.
double times_pi(Real multiple);

/// x mod π, in [0, π).
Real mod_pi(Real x);

/// "0.6pi", "2pi/3": an angle as the command line reads it.
std::string angle_text(Real angle);

}  // namespace robin
