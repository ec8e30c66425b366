// Extended precision, exact fractions and labels, angles as multiples of π, and amounts of memory.
#pragma once

#include <cstdint>
#include <numbers>
#include <optional>
#include <string>

#include "robin/fraction.hpp"

namespace robin {

/// Closed forms and energies carry more digits than a double, since extrapolation consumes them.
using Real = long double;

inline constexpr Real kPi = std::numbers::pi_v<Real>;

/// The fraction that equals `value` to the rounding of a double, if there is one.
std::optional<Fraction> as_fraction(Real value, std::int64_t max_denominator);

/// π times `multiple`. One fraction of π gives one double, however it was reached.
double times_pi(Real multiple);

/// x mod π, in [0, π).
Real mod_pi(Real x);

/// "0.6pi", "2pi/3": an angle as the command line reads it.
std::string angle_text(Real angle);

/// "17.3 GiB".
std::string bytes_text(double bytes);

/// Of a Kac label, which is whole or a half.
inline int doubled(double label) { return static_cast<int>(2 * label); }
inline bool is_kac_label(double value) {
  return std::abs(value) <= 1e9 && doubled(value) == 2 * value;
}
/// "-3/2".
inline std::string label_text(double label) { return Fraction(doubled(label), 2).text(); }

}  // namespace robin
