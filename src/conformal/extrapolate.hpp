// The limit of a sequence, with method, order and error chosen from the data alone
// (docs/method.md).
#pragma once

#include <optional>
#include <string>

#include "conformal/accelerators.hpp"

namespace robin {

/// With fewer sizes, no order can be checked against another.
inline constexpr int kFewestSizes = 5;

struct Limit {
  double value;
  double error;
  std::string method;
  int order;
};

/// θ = 2λ/(π − λ): corrections go as N^−(i + jθ).
inline Real correction_exponent(Real lambda) { return 2 * lambda / (kPi - lambda); }

/// Samples are in ascending order of N. Empty if there are too few.
std::optional<Limit> extrapolate(std::span<const Sample> samples, Real theta);

}  // namespace robin
