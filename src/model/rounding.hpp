// What the rounding of λ, ξ and α does to a result. Near a pole it exceeds any solver's error.
#pragma once

#include <functional>

#include "model/chain.hpp"

namespace robin {

/// How far a level of H at `energy` can move if each angle is off by `relative` of itself.
inline double energy_shift(const Chain& chain, int nodes, Real energy, double relative) {
  return relative * static_cast<double>(chain.boundary().sensitivity(nodes, energy));
}

/// About how far `quantity` moves if each angle is off by the rounding of a double.
double spread_by_rounding(const Chain& chain, const std::function<Real(const Chain&)>& quantity);

}  // namespace robin
