// Sequence transformations that estimate a limit N → ∞, computed in 50 digits.
#pragma once

#include <span>
#include <vector>

#include "model/numbers.hpp"

namespace robin {

struct Sample {
  int nodes;
  Real value;
  double noise;  // the error of `value`
};

struct Estimate {
  Real value;
  double noise;  // the samples' errors, carried through the transformation
};

/// [order][shift]: from the largest sizes but `shift`. Order 0 is the samples themselves.
using Tableau = std::vector<std::vector<Estimate>>;

/// Order k fits a constant and the first k powers N^−exponent exactly to k + 1 sizes. An exponent
/// that is repeated brings a further factor log N. Samples are in ascending order of N.
Tableau fit_powers(std::span<const Sample> samples, std::span<const Real> exponents);

/// The Vanden Broeck–Schwartz table with Hamer and Barber's choice of its parameter for power
/// laws. Order k takes 2k + 1 sizes.
Tableau vanden_broeck_schwartz(std::span<const Sample> samples);

}  // namespace robin
