// What the terms of H say of its spectrum before any solve. The bounds and bands are rigorous.
#pragma once

#include "kernels/link_terms.hpp"
#include "kernels/spin_terms.hpp"
#include "solver/problem.hpp"

namespace robin {

Interval spectrum_bounds(const SpinTerms& terms);

/// A huge field parts the levels by whether its node is occupied. Returns those bands, ascending,
/// or none if they are not well apart.
std::vector<Interval> spectrum_bands(const SpinTerms& terms);

/// Two ends that both bind a particle, or both a hole, can make the lowest two levels
/// exponentially close. Binding starts at a field of 1 + cos λ.
bool has_isolated_ground_state(const SpinTerms& spin);

/// The largest sum of the weights of the edges in a row. Near two poles at once it far exceeds any
/// level.
double robin_norm(const LinkTerms& terms);

}  // namespace robin
