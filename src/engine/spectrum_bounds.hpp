// Rigorous bounds on the spectrum of H, from its spin form.
#pragma once

#include "kernels/spin_terms.hpp"
#include "solver/problem.hpp"

namespace robin {

Interval spectrum_bounds(const SpinTerms& terms);

/// A huge field parts the levels by whether its node is occupied. Returns those bands, ascending,
/// or none if they are not well apart.
std::vector<Interval> spectrum_bands(const SpinTerms& terms);

}  // namespace robin
